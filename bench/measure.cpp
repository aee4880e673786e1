// Builds and applies one named problem from its phase callback, with default options, and prints
// the figures as JSON. One process for each measurement makes the peak memory its own.
#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "baselines.hpp"

namespace {

using namespace client;

void measure(const std::string& name, int64_t n, double tolerance, int64_t threads, int64_t batch,
             int64_t layout_batch) {
  const Problem problem = problems::make(name, n);
  const Options options = make_options(tolerance);
  check(midbf_options_set_threads(options.get(), threads));
  check(midbf_options_set_batch(options.get(), layout_batch));
  const Kernel kernel = problem.phase ? phase_kernel(problem) : entry_kernel(problem);
  check(midbf_kernel_set_thread_safe(kernel.get(), 1));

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
  if (batch > 1) record.add("batched", bench::apply_seconds(k, MIDBF_FORWARD, batch) / batch);
  if (problem.phase) record.add("direct", bench::direct_seconds(problem, tolerance, threads));
  record.add("instruction_set", midbf_instruction_set()).print();
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 7, "bench_measure PROBLEM N TOLERANCE THREADS BATCH LAYOUT_BATCH", [&] {
    measure(argv[1], std::stoll(argv[2]), std::stod(argv[3]), std::stoll(argv[4]),
            std::stoll(argv[5]), std::stoll(argv[6]));
  });
}
