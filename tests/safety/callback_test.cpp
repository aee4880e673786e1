// Callbacks that fail, give bad values, watch their thread, or cancel.
#include <atomic>
#include <chrono>
#include <cmath>
#include <limits>
#include <set>
#include <thread>

#include "safety/heap.hpp"
#include "safety/host.hpp"

namespace client {
namespace {

class Callbacks : public testing::TestWithParam<Route> {
 protected:
  // Lets `spoil` act on each call in turn, and expects the build to end at once with `expected`.
  void spoil_in_turn(int64_t threads, midbf_status expected, const char* message,
                     const std::function<int(std::span<double>)>& spoil) {
    const Options options = route_options(GetParam(), threads);
    int64_t calls = 0;
    int64_t spoiled = -1;
    host.after = [&](std::span<double> output) {
      return calls++ == spoiled ? spoil(output) : MIDBF_CALLBACK_OK;
    };
    const Bytes before = saved_bytes(factorize(kernel, options));
    const int64_t total = calls;
    for (spoiled = 0; spoiled < total; ++spoiled) {
      calls = 0;
      const int64_t live = heap::live_bytes();
      const Attempt attempt = try_factorize(kernel, options);
      // OpenMP keeps memory of its own for its threads.
      ASSERT_TRUE(threads > 1 || heap::live_bytes() <= live) << "leak at call " << spoiled;
      ASSERT_EQ(attempt.status, expected) << spoiled << ": " << midbf_last_message();
      ASSERT_TRUE(message_has(message));
      ASSERT_FALSE(attempt.result);
      ASSERT_EQ(calls, spoiled + 1);
    }
    spoiled = -1;
    EXPECT_TRUE(saved_bytes(factorize(kernel, options)) == before);
  }

  Host host{small_problem()};
  const Kernel kernel = host.kernel(GetParam().way);
};

INSTANTIATE_TEST_SUITE_P(Safety, Callbacks, testing::ValuesIn(kRoutes),
                         testing::PrintToStringParamName());

// 0 is what a callback that died in a foreign runtime most often returns.
TEST_P(Callbacks, AFailureStopsTheBuild) {
  spoil_in_turn(1, MIDBF_ERROR_CALLBACK, "callback returned 0", [](auto) { return 0; });
}

TEST_P(Callbacks, AnExceptionStopsEveryThreadAndBecomesAStatus) {
  spoil_in_turn(2, MIDBF_ERROR_INTERNAL, "must not throw", [](auto) -> int { throw 1; });
}

TEST_P(Callbacks, ValuesThatAreNotFiniteAreRefused) {
  int turn = 0;
  spoil_in_turn(1, MIDBF_ERROR_NOT_FINITE, " at ", [&](std::span<double> output) {
    (++turn % 2 == 0 ? output.front() : output.back()) = turn % 3 == 0 ? -HUGE_VAL : std::nan("");
    return MIDBF_CALLBACK_OK;
  });
}

TEST_P(Callbacks, RunOnlyOnTheCallingThread) {
  const auto caller = std::this_thread::get_id();
  std::atomic<int> calls = 0;
  std::atomic<int> foreign = 0;
  const auto note = [&](auto...) {
    ++calls;
    foreign += std::this_thread::get_id() != caller;
    return MIDBF_CALLBACK_OK;
  };
  host.after = note;
  Progress progress = note;
  const Options options = route_options(GetParam(), 4);
  set_progress(options, progress);
  factorize(kernel, options);
  EXPECT_GT(calls, 0);
  EXPECT_EQ(foreign, 0);
}

TEST_P(Callbacks, ProgressRunsThroughEachStage) {
  std::vector<std::pair<midbf_stage, double>> reports;
  Progress progress = [&](midbf_stage stage, double fraction) {
    reports.emplace_back(stage, fraction);
    return MIDBF_CALLBACK_OK;
  };
  const Options options = route_options(GetParam(), 2);
  set_progress(options, progress);
  factorize(kernel, options);

  std::set<midbf_stage> stages;
  std::pair<midbf_stage, double> last{-1, 1};
  for (const auto& [stage, fraction] : reports) {
    const bool starts = last.second == 1 && fraction == 0;
    EXPECT_TRUE(starts || (stage == last.first && fraction >= last.second && fraction <= 1));
    stages.insert(stage);
    last = {stage, fraction};
  }
  EXPECT_EQ(last, std::pair(midbf_stage{MIDBF_STAGE_CHECK}, 1.0));
  EXPECT_TRUE(stages.contains(MIDBF_STAGE_LAYOUT) && stages.contains(MIDBF_STAGE_BUILD));
}

TEST_P(Callbacks, EveryReportCanCancel) {
  int left = 0;
  Progress progress = [&](midbf_stage, double) { return --left == 0 ? 0 : MIDBF_CALLBACK_OK; };
  const Options options = route_options(GetParam(), 1);
  factorize(kernel, options);
  set_progress(options, progress);
  check(midbf_options_set_keep_inexact(options.get(), 1));
  for (int report = 1;; ++report) {
    left = report;
    const int64_t live = heap::live_bytes();
    const Attempt attempt = try_factorize(kernel, options);
    if (left > 0) {
      EXPECT_EQ(attempt.status, MIDBF_SUCCESS);
      EXPECT_GT(report, 6);
      return;
    }
    ASSERT_EQ(attempt.status, MIDBF_ERROR_CANCELLED);
    ASSERT_EQ(left, 0) << "it reported again after the cancellation";
    ASSERT_LE(heap::live_bytes(), live);
  }
}

// Reports are spaced in time, so one call sleeps until the next report is due.
TEST_P(Callbacks, CancellingWaitsForOnlyAFewMoreCalls) {
  constexpr int64_t kFew = 4;
  constexpr int64_t kTrials = 5;
  int64_t calls = 0;
  int64_t slow = -1;
  host.after = [&](auto) {
    if (++calls == slow) std::this_thread::sleep_for(std::chrono::milliseconds(60));
    return MIDBF_CALLBACK_OK;
  };
  const Options options = route_options(GetParam(), 2);
  factorize(kernel, options);
  const int64_t total = calls;
  Progress progress = [&](midbf_stage, double) { return calls < slow ? MIDBF_CALLBACK_OK : 0; };
  set_progress(options, progress);
  for (int64_t trial = 0; trial < kTrials; ++trial) {
    calls = 0;
    slow = 1 + trial * total / kTrials;
    EXPECT_EQ(try_factorize(kernel, options).status, MIDBF_ERROR_CANCELLED);
    EXPECT_LE(calls - slow, kFew) << "after call " << slow << " of " << total;
  }
}

TEST(Callback, ThreadSafeKernelsAreReadByOtherThreadsToo) {
  Host host(small_problem());
  const Kernel kernel = host.kernel(Way::kEntries);
  const Options options = route_options(kRoutes[2], 4);
  const Bytes serial = saved_bytes(factorize(kernel, options));

  const auto caller = std::this_thread::get_id();
  std::atomic<int> foreign_calls = 0;
  host.after = [&](auto) {
    foreign_calls += std::this_thread::get_id() != caller;
    // On a busy machine the caller could otherwise take every task.
    if (foreign_calls == 0) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return MIDBF_CALLBACK_OK;
  };
  Progress progress = [&](midbf_stage, double) {
    return std::this_thread::get_id() == caller ? MIDBF_CALLBACK_OK : 0;
  };
  set_progress(options, progress);
  check(midbf_kernel_set_thread_safe(kernel.get(), 1));
  EXPECT_TRUE(saved_bytes(factorize(kernel, options)) == serial);
  EXPECT_GT(foreign_calls, 0);
}

TEST(Callback, ABadValueIsNamedByTheUsersIndices) {
  Host host(small_problem());
  host.entries[17 + 42 * host.problem.x.size()] = std::numeric_limits<double>::infinity();
  for (const Way way : {Way::kEntries, Way::kMatvec}) {
    EXPECT_EQ(try_factorize(host.kernel(way), make_options(1e-6, MIDBF_METHOD_DENSE)).status,
              MIDBF_ERROR_NOT_FINITE);
    EXPECT_TRUE(message_has("row 17, column 42"));
  }
}

TEST(Callback, OutputThatIsLeftUnsetIsRefused) {
  const Points x = make_points(problems::grid({{100}}));
  const auto lazy = [](auto...) -> int { return MIDBF_CALLBACK_OK; };
  const Kernel kernel =
      make<midbf_kernel>(midbf_kernel_create_phase, x.get(), x.get(), lazy, nullptr);
  EXPECT_EQ(try_factorize(kernel, nullptr).status, MIDBF_ERROR_NOT_FINITE);
}

TEST(Callback, MayCallTheLibrary) {
  Host inner(small_problem());
  const Route& route = kRoutes[2];
  const Factorization k = factorize(inner.kernel(route.way), route_options(route, 2));
  const Vector f = problems::random_vector(inner.problem.xi.size());
  const Vector g = apply(k.get(), MIDBF_FORWARD, f);
  Host outer(small_problem());
  outer.after = [&](auto) { return apply(k.get(), MIDBF_FORWARD, f) == g ? MIDBF_CALLBACK_OK : 0; };
  EXPECT_TRUE(saved_bytes(factorize(outer.kernel(route.way), route_options(route, 2))) ==
              saved_bytes(k));
}

}  // namespace
}  // namespace client
