// Progress over the stages, cancellation, and the context of one block.
#include "base/context.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <thread>
#include <vector>

#include "base/error.hpp"

namespace midbf {
namespace {

// The calling thread has no task of its own left.
void expect_cancelled_on_another_thread(bool in_block) {
  constexpr int kHangMilliseconds = 30'000;
  const auto caller = std::this_thread::get_id();
  std::atomic<bool> worker_started = false;
  std::atomic<bool> worker_finished = false;
  bool caller_idle = false;
  Options options;
  options.threads = 2;
  options.progress = [&](const Progress&) { return !caller_idle; };
  Context whole(options);
  whole.enter(Stage::kBuild);
  Context block(whole, options);
  Context& context = in_block ? block : whole;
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

TEST(Cancellation, ReachesALongTaskOnAnotherThread) { expect_cancelled_on_another_thread(false); }
TEST(Cancellation, ReachesALongTaskOfABlock) { expect_cancelled_on_another_thread(true); }

Options recording(std::vector<Progress>& heard) {
  Options options;
  options.threads = 1;
  options.progress = [&](const Progress& now) {
    heard.push_back(now);
    return true;
  };
  return options;
}

TEST(BlockContext, SharesOnlyTheBudget) {
  std::vector<Progress> heard;
  Context whole(recording(heard));
  whole.enter(Stage::kBuild);
  whole.allow(5);
  Options options = whole.options();
  options.threads = 3;
  Context block(whole, options);
  EXPECT_EQ(&block.budget(), &whole.budget());
  EXPECT_EQ(block.threads(), 3);
  block.spend(1e12);
  EXPECT_EQ(whole.allowance(), 5);

  block.enter(Stage::kLayout);
  block.foresee(7, 1);
  block.report(0.5);
  block.finish();
  whole.enter(Stage::kCheck);
  for (const Progress& now : heard) {
    EXPECT_NE(now.stage, Stage::kLayout);
    EXPECT_EQ(now.overall + now.forecast, 0);
  }
}

TEST(OverallProgress, KeepsRisingThroughASecondBuild) {
  std::vector<Progress> heard;
  Context context(recording(heard));
  double before = -1;
  for (int build = 0; build < 3; ++build) {
    for (const Stage stage : {Stage::kRecovery, Stage::kLayout, Stage::kBuild, Stage::kCheck}) {
      context.enter(stage);
      EXPECT_GT(heard.back().overall, before);
      EXPECT_LT(before = heard.back().overall, 1);
      context.report(1);
    }
  }
  context.finish();
  EXPECT_EQ(heard.back().overall, 1);
  EXPECT_TRUE(std::ranges::is_sorted(heard, {}, &Progress::overall));
}

TEST(OverallProgress, WeighsTheBuildByItsForecast) {
  const auto at_the_check = [](double forecast, Check check) {
    std::vector<Progress> heard;
    Options options = recording(heard);
    options.check = check;
    Context context(options);
    context.enter(Stage::kLayout);
    context.foresee(8 * forecast, 8);
    EXPECT_EQ(heard.back().forecast, forecast);
    context.enter(Stage::kBuild);
    context.report(1);
    context.enter(Stage::kCheck);
    return heard.back().overall;
  };
  EXPECT_GT(at_the_check(100, Check::kComplete), 0.9);
  EXPECT_NEAR(at_the_check(1, Check::kComplete), 0.5, 0.01);
  EXPECT_LT(at_the_check(0.01, Check::kComplete), 0.2);
  EXPECT_GT(at_the_check(0.01, Check::kSampled), 0.5);
}

}  // namespace
}  // namespace midbf
