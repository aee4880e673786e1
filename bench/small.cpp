// The default build of a small kernel against its dense build, on cases of the accuracy sweep. The
// callback only copies from a table, which makes the dense build as hard to match as it can be.
// usage: bench_small FIRST COUNT
#include <cmath>
#include <ctime>
#include <string>

#include "client/trial.hpp"
#include "record.hpp"

namespace {

void compare_builds(int64_t seed) {
  using namespace client;
  problems::Random random(seed);
  problems::Scope scope;
  scope.tolerance = std::pow(10, -random.uniform(2, 12));
  scope.on_a_line = scope.in_space = {500, 4000};
  const auto [table, description] = family_of(seed).draw(random, scope);
  if (std::ssize(table.entries) > int64_t{1} << 24) return;
  ServedTable server{table};
  bench::Record record;
  for (const midbf_method asked : {MIDBF_METHOD_DENSE, MIDBF_METHOD_AUTO}) {
    const Options options = make_options(scope.tolerance, asked);
    check(midbf_options_set_threads(options.get(), 1));
    const std::clock_t start = std::clock();
    const Factorization k = factorize(server.kernel(Access::kEntries), options);
    record.add(asked == MIDBF_METHOD_DENSE ? "dense" : "default",
               static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    if (asked == MIDBF_METHOD_AUTO) record.add("method", method(k));
  }
  record.add("seed", seed)
      .add("family", family_of(seed).name)
      .add("entries", std::ssize(table.entries))
      .print();
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 3, "bench_small FIRST COUNT", [&] {
    for (int64_t k = 0; k < std::stoll(argv[2]); ++k) compare_builds(std::stoll(argv[1]) + k);
  });
}
