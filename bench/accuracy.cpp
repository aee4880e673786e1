// Runs cases of the accuracy sweep, and prints one line of JSON for each.
// usage: bench_accuracy FIRST COUNT [KIND]
// Of these seeds, KIND keeps only those of one kind (such as "edge") or one family ("aperture").
#include <algorithm>
#include <array>
#include <ctime>
#include <string>

#include "client/trial.hpp"
#include "record.hpp"

namespace {

void print_trial(int64_t seed) {
  const std::array accesses{"phase", "entries", "matvec", "lines"};
  const std::array methods{"auto", "shared", "per pair", "direct", "dense"};
  const std::array checks{"auto", "complete", "sampled"};
  const std::clock_t start = std::clock();
  const client::Trial trial = client::run_trial(seed);
  const bool built = trial.refusal.empty();
  const char* method = trial.cut ? "blocks" : methods.at(trial.method);
  bench::Record()
      .add("seed", seed)
      .add("fault", trial.fault())
      .add("kind", client::family_of(seed).kind)
      .add("family", client::family_of(seed).name)
      .add("case", trial.description)
      .add("entries", trial.entries)
      .add("access", accesses.at(static_cast<int>(trial.request.access)))
      .add("method_asked", methods.at(trial.request.method))
      .add("method", built ? method : "")
      .add("check_asked", checks.at(trial.request.check))
      .add("check", built ? checks.at(trial.check) : "")
      .add("part", trial.request.real ? "real" : "whole")
      .add("tolerance", trial.request.tolerance)
      .add("estimate", trial.verdict.estimate)
      .add("mean_error", trial.verdict.mean)
      .add("random_error", trial.verdict.random)
      .add("special_error", trial.verdict.special)
      .add("entries_read", trial.served)
      .add("build_seconds", trial.build_seconds)
      .add("seconds", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC)
      .print();
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 3 || argc == 4, "bench_accuracy FIRST COUNT [KIND]", [&] {
    const auto kept = [&](const problems::Family& family) {
      return argc == 3 || family.kind == argv[3] || family.name == argv[3];
    };
    if (std::ranges::none_of(problems::families(), kept)) {
      std::string message = "choose a kind or a family from";
      for (const problems::Family& family : problems::families()) {
        message.append("\n  ").append(family.kind).append(" ").append(family.name);
      }
      throw std::invalid_argument(message);
    }
    const int64_t first = std::stoll(argv[1]);
    for (int64_t seed = first; seed < first + std::stoll(argv[2]); ++seed) {
      if (kept(client::family_of(seed))) print_trial(seed);
    }
  });
}
