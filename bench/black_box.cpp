// Counts the operator applications of the one-call path on radon2d, its final check included.
#include <string>

#include "client/client.hpp"
#include "record.hpp"

int main(int argc, char** argv) {
  using namespace client;
  return bench::run(argc == 2, "bench_black_box N", [&] {
    const Problem problem = problems::make("radon2d", std::stoll(argv[1]));
    // A tighter factorization answers the check's dense vectors; lines are summed directly.
    const Factorization tighter = factorize(phase_kernel(problem), make_options(2e-7));
    BlackBox box{problem, tighter.get()};
    const Factorization k = factorize(matvec_kernel(box), make_options(1e-6));
    bench::Record()
        .add("applications", box.applications)
        .add("error", true_error(problem, k))
        .print();
  });
}
