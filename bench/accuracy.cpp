// Runs cases of the accuracy sweep, and prints one line of JSON for each.
// usage: bench_accuracy FIRST COUNT
#include <string>

#include "client/trial.hpp"
#include "record.hpp"

int main(int argc, char** argv) {
  return bench::run(argc == 3, "bench_accuracy FIRST COUNT", [&] {
    const int64_t first = std::stoll(argv[1]);
    for (int64_t seed = first; seed < first + std::stoll(argv[2]); ++seed) {
      const bench::Stopwatch watch;
      const client::Trial trial = client::run_trial(seed);
      bench::Record()
          .add("seed", seed)
          .add("fault", trial.fault())
          .add("case", trial.description)
          .add("method", trial.method)
          .add("tolerance", trial.tolerance)
          .add("estimate", trial.estimate)
          .add("mean_error", trial.mean_error)
          .add("random_error", trial.random_error)
          .add("special_error", trial.special_error)
          .add("seconds", watch.seconds())
          .print();
    }
  });
}
