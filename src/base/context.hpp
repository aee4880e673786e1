// What one call into the library carries along: settings, threads, memory and progress.
#pragma once

#include <array>
#include <chrono>
#include <thread>

#include "base/budget.hpp"
#include "base/function_ref.hpp"
#include "base/options.hpp"
#include "base/random.hpp"

namespace midbf {

using StageSeconds = std::array<double, kStageCount>;

class Context {
 public:
  explicit Context(Options options);

  const Options& options() const { return options_; }
  int threads() const { return threads_; }
  Budget& budget() { return budget_; }
  Random random(Stage stage) const { return Random(options_.seed).stream(static_cast<int>(stage)); }

  // Finishes the current stage, if any, and starts another.
  void enter(Stage stage);
  void finish();
  const StageSeconds& seconds() const { return seconds_; }

  // Both let the user cancel, by throwing, and are cheap enough to call often. They do nothing on
  // any thread but the caller's.
  void report(double fraction);
  void poll() { report(0); }

  // parallel_for on this call's threads, polling between tasks.
  void for_each(Index count, FunctionRef<void(Index)> task);

 private:
  using Clock = std::chrono::steady_clock;
  void tell();

  Options options_;
  int threads_;
  Budget budget_;
  std::thread::id caller_ = std::this_thread::get_id();
  bool running_ = false;
  Stage stage_ = Stage::kPlan;
  double fraction_ = 0;
  Clock::time_point entered_;
  Clock::time_point told_;
  StageSeconds seconds_{};
};

}  // namespace midbf
