// The memory limit, against what is really allocated.
#include <sys/resource.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "safety/heap.hpp"
#include "safety/host.hpp"

namespace client {
namespace {

struct Limited {
  Attempt attempt;
  int64_t peak = 0;
};

Limited under_limit(const Kernel& kernel, const Options& options, int64_t limit) {
  check(midbf_options_set_threads(options.get(), 2));
  check(midbf_options_set_memory_limit(options.get(), limit));
  const heap::Peak peak;
  return {try_factorize(kernel, options), peak.bytes()};
}

int64_t bytes_needed_in_message() {
  const std::string message = midbf_last_message();
  return std::stoll(message.substr(message.find("would need ") + std::strlen("would need ")));
}

struct Load {
  const char* name;
  const char* problem;
  int64_t n;
  Kernel (*kernel)(const Problem&);
  double tolerance;
  midbf_method method;
};

void PrintTo(const Load& load, std::ostream* out) { *out << load.name; }

class MemoryLimit : public testing::TestWithParam<Load> {};

INSTANTIATE_TEST_SUITE_P(
    Safety, MemoryLimit,
    testing::Values(Load{"line_phase", "fio1d", 16384, phase_kernel, 1e-6, MIDBF_METHOD_AUTO},
                    Load{"plane_entries", "radon2d", 64, entry_kernel, 1e-4, MIDBF_METHOD_AUTO},
                    Load{"space_entries", "fourier3d-unit", 16, entry_kernel, 1e-3,
                         MIDBF_METHOD_AUTO},
                    Load{"per_pair", "cosine", 1024, entry_kernel, 1e-6, MIDBF_METHOD_PER_PAIR},
                    Load{"dense", "cosine", 1024, entry_kernel, 1e-9, MIDBF_METHOD_DENSE}),
    testing::PrintToStringParamName());

TEST_P(MemoryLimit, HoldsThePeakWhetherTheBuildSucceedsOrNot) {
  const Load& load = GetParam();
  const Problem problem = problems::make(load.problem, load.n);
  const Kernel kernel = load.kernel(problem);
  const Options options = make_options(load.tolerance, load.method);
  const Limited unlimited = under_limit(kernel, options, 0);
  ASSERT_EQ(unlimited.attempt.status, MIDBF_SUCCESS);
  int refusals = 0;
  for (int64_t limit = unlimited.peak * 3 / 4; limit > 1 << 19; limit = limit * 3 / 5) {
    const auto [attempt, peak] = under_limit(kernel, options, limit);
    EXPECT_LE(peak, limit * 6 / 5) << "of " << limit << "; " << midbf_last_message();
    if (attempt.status == MIDBF_SUCCESS) continue;
    ++refusals;
    ASSERT_EQ(attempt.status, MIDBF_ERROR_MEMORY) << midbf_last_message();
    EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_MEMORY_LIMIT);
    EXPECT_GT(bytes_needed_in_message(), limit);
  }
  EXPECT_GT(refusals, 0);
}

TEST(Memory, ALeanerLayoutIsChosenBeforeRefusing) {
  const Problem problem = problems::make("helmholtz", 10240);
  const Kernel kernel = phase_kernel(problem);
  // So many applies are worth a layout with much room to shrink.
  const Options options = make_options(1e-4, MIDBF_METHOD_SHARED, 1'000'000);
  const Limited roomy = under_limit(kernel, options, 0);
  const Limited lean = under_limit(kernel, options, roomy.peak * 9 / 10);
  ASSERT_EQ(lean.attempt.status, MIDBF_SUCCESS) << midbf_last_message();
  EXPECT_LT(statistic(lean.attempt.result, MIDBF_STATISTIC_BYTES),
            statistic(roomy.attempt.result, MIDBF_STATISTIC_BYTES));
  expect_accurate(problem, lean.attempt.result, 1e-4, 32);
}

TEST(Memory, ARefusalComesBeforeTheBuildAndSaysWhatWouldDo) {
  const Problem problem = problems::make("cosine", 1024);
  const Kernel kernel = entry_kernel(problem);
  const Options options = make_options(1e-9, MIDBF_METHOD_DENSE);
  midbf_stage reached = MIDBF_STAGE_PLAN;
  Progress progress = [&](midbf_stage stage, double) {
    reached = stage;
    return MIDBF_CALLBACK_OK;
  };
  set_progress(options, progress);
  ASSERT_EQ(under_limit(kernel, options, 8'000'000).attempt.status, MIDBF_ERROR_MEMORY);
  EXPECT_EQ(reached, MIDBF_STAGE_LAYOUT);
  const int64_t needed = bytes_needed_in_message();
  const auto [attempt, peak] = under_limit(kernel, options, needed * 21 / 20);
  EXPECT_EQ(attempt.status, MIDBF_SUCCESS) << midbf_last_message();
  EXPECT_GT(peak, needed * 4 / 5);
}

TEST(Memory, KeepInexactGivesALooserResultThatFits) {
  constexpr double kTolerance = 1e-10;
  Problem problem = problems::make("cosine", 2048);
  // Real bases would fit wherever the check does.
  problem.amplitude = [real = problem.amplitude](const double* x, const double* k) {
    return Complex(0, 1) * real(x, k);
  };
  const Kernel kernel = entry_kernel(problem);
  const Options options = make_options(kTolerance, MIDBF_METHOD_PER_PAIR);
  constexpr int64_t kLimit = 12'000'000;
  ASSERT_EQ(under_limit(kernel, options, kLimit).attempt.status, MIDBF_ERROR_MEMORY);
  check(midbf_options_set_keep_inexact(options.get(), 1));
  const auto [attempt, peak] = under_limit(kernel, options, kLimit);
  ASSERT_EQ(attempt.status, MIDBF_ERROR_TOLERANCE) << midbf_last_message();
  EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_MEMORY_LIMIT);
  EXPECT_LE(peak, kLimit * 6 / 5);
  const double reached = midbf_last_error_reached();
  EXPECT_GT(reached, kTolerance);
  EXPECT_LT(true_error(problem, attempt.result), 2 * reached);
}

TEST(Memory, LoadingKeepsToTheLimitAndToTheSizeOfTheData) {
  Host host(small_problem());
  const Options options = route_options(kRoutes[2], 1);
  const Bytes bytes = saved_bytes(factorize(host.kernel(Way::kEntries), options));
  for (std::size_t at = 0; at < bytes.size(); at += 8) {
    Bytes greedy = bytes;
    greedy[at + 3] ^= 1U;  // adds 2^24 to a count
    const heap::Peak peak;
    ASSERT_EQ(try_load(greedy).status, MIDBF_ERROR_FORMAT);
    ASSERT_LE(peak.bytes(), 2 * std::ssize(bytes)) << at;
  }
  check(midbf_options_set_memory_limit(options.get(), std::ssize(bytes) / 2));
  const heap::Peak peak;
  EXPECT_EQ(try_load(bytes, options.get()).status, MIDBF_ERROR_MEMORY);
  EXPECT_LT(peak.bytes(), std::ssize(bytes) / 2);
}

TEST(Memory, WorkspacesKeepToTheLimit) {
  constexpr int64_t kLimit = 8'000'000;
  const Problem problem = problems::make("fio1d", 8192);
  const Factorization k =
      under_limit(phase_kernel(problem), make_options(1e-6), kLimit).attempt.result;
  ASSERT_TRUE(k) << midbf_last_message();
  for (const int64_t threads : {1, 1024}) {
    const heap::Peak peak;
    midbf_workspace* handle = nullptr;
    const midbf_status status = midbf_workspace_create(k.get(), 16, threads, &handle);
    const Workspace workspace(handle);
    EXPECT_EQ(status, threads == 1 ? MIDBF_SUCCESS : MIDBF_ERROR_MEMORY);
    EXPECT_LE(peak.bytes() + statistic(k, MIDBF_STATISTIC_BYTES), kLimit * 6 / 5);
  }
}

#if !MIDBF_SANITIZED
// OpenBLAS tries for ever to map its buffer, and OpenMP exits if it cannot start a thread.
TEST(Memory, AnAddressSpaceLimitGivesAStatusAndNoHang) {
  const Problem problem = problems::make("fio1d", 4096);
  const Kernel kernel = phase_kernel(problem);
  const auto status_with_room = [&](rlim_t bytes) {
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlim_t most = pages * sysconf(_SC_PAGESIZE) + bytes;
    const rlimit limit{most, most};
    const Options options = make_options(1e-6);
    check(midbf_options_set_threads(options.get(), 2));
    return setrlimit(RLIMIT_AS, &limit) == 0 ? try_factorize(kernel, options).status : -1;
  };
  EXPECT_EQ(status_of_child([&] { return status_with_room(60 << 20) == MIDBF_ERROR_MEMORY; }), 0);
  EXPECT_EQ(status_of_child([&] { return status_with_room(1 << 30) == MIDBF_SUCCESS; }), 0);
}
#endif

}  // namespace
}  // namespace client
