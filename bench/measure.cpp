// Builds and applies one named problem from its phase callback, on one thread and with default
// options, and prints the figures as JSON. One process for each measurement makes the peak memory
// its own.
#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "baselines.hpp"

namespace {

using namespace client;

void measure(const std::string& name, int64_t n, double tolerance) {
  const Problem problem = problems::make(name, n);
  const Options options = make_options(tolerance);
  check(midbf_options_set_threads(options.get(), 1));
  const Kernel kernel = problem.phase ? phase_kernel(problem) : entry_kernel(problem);

  Factorization k;
  std::vector<double> builds;
  double forward = std::numeric_limits<double>::infinity();
  double adjoint = forward;
  double peak = 0;
  // A short measurement is made three times, since a shared machine has slow spells.
  while (builds.empty() || (builds.size() < 3 && builds[0] < 15)) {
    k.reset();
    builds.push_back(bench::timed([&] { k = factorize(kernel, options); }));
    forward = std::min(forward, bench::apply_seconds(k, MIDBF_FORWARD));
    adjoint = std::min(adjoint, bench::apply_seconds(k, MIDBF_ADJOINT));
    if (builds.size() == 1) peak = bench::peak_bytes();
  }
  std::ranges::sort(builds);

  bench::Record record;
  record.add("build", builds[builds.size() / 2])
      .add("peak", peak)
      .add("recovery", seconds(k, MIDBF_STAGE_RECOVERY))
      .add("layout", seconds(k, MIDBF_STAGE_LAYOUT))
      .add("bases", seconds(k, MIDBF_STAGE_BUILD))
      .add("check", seconds(k, MIDBF_STAGE_CHECK))
      .add("method", method(k))
      .add("bytes", statistic(k, MIDBF_STATISTIC_BYTES))
      .add("workspace", statistic(k, MIDBF_STATISTIC_WORKSPACE_BYTES))
      .add("gemm_flops", statistic(k, MIDBF_STATISTIC_GEMM_FLOPS))
      .add("entries", statistic(k, MIDBF_STATISTIC_ENTRIES))
      .add("bits", statistic(k, MIDBF_STATISTIC_PRECISION_BITS))
      .add("apply", forward)
      .add("adjoint", adjoint)
      .add("error", true_error(problem, k));
  if (problem.phase) record.add("direct", bench::direct_seconds(problem, tolerance));
  record.add("instruction_set", midbf_instruction_set()).print();
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 4, "bench_measure PROBLEM N TOLERANCE",
                    [&] { measure(argv[1], std::stoll(argv[2]), std::stod(argv[3])); });
}
