// Cancellation while the calling thread has no task of its own left.
#include "base/context.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "base/error.hpp"

namespace midbf {
namespace {

TEST(Cancellation, ReachesALongTaskOnAnotherThread) {
  constexpr int kHangMilliseconds = 30'000;
  const auto caller = std::this_thread::get_id();
  std::atomic<bool> worker_started = false;
  std::atomic<bool> worker_finished = false;
  bool caller_idle = false;
  Options options;
  options.threads = 2;
  options.progress = [&](const Progress&) { return !caller_idle; };
  Context context(options);
  context.enter(Stage::kBuild);
  const auto task = [&](Index) {
    const bool on_caller = std::this_thread::get_id() == caller;
    if (!on_caller) worker_started = true;
    for (int i = 0; i < kHangMilliseconds && !(on_caller && worker_started); ++i) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      context.poll();
    }
    if (on_caller) {
      caller_idle = true;
    } else {
      worker_finished = true;
    }
  };
  EXPECT_THROW(context.for_each(2, task), Error);
  EXPECT_FALSE(worker_finished);
}

}  // namespace
}  // namespace midbf
