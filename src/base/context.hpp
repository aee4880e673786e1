// What one call into the library carries along: settings, threads, memory and progress.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <optional>
#include <thread>
#include <vector>

#include "base/budget.hpp"
#include "base/function_ref.hpp"
#include "base/options.hpp"
#include "base/peers.hpp"
#include "base/random.hpp"

namespace midbf {

using StageSeconds = std::array<double, kStageCount>;

class Context {
 public:
  explicit Context(Options options, Peers* peers = nullptr);
  // For one block inside the parent's build, on any one thread. It has no peers, shares the
  // parent's budget, and takes `options.threads` as it is. Its allowance and its stages are its
  // own, and it tells nobody of them: its reports only poll the parent.
  Context(Context& parent, Options options);

  const Options& options() const { return options_; }
  int threads() const { return threads_; }
  Budget& budget() { return budget_; }
  Random random(Stage stage) const { return Random(options_.seed).stream(static_cast<int>(stage)); }

  // For a call that does not go as far as the check.
  void end_with(Stage last) { last_ = last; }
  // Finishes the current stage, if any, and starts another.
  void enter(Stage stage);
  void finish();  // the last stage, and with it the whole call
  const StageSeconds& seconds() const { return seconds_; }

  // Both let the user cancel, by throwing, and are cheap enough to call often. On any thread but
  // the caller's, they only throw once the user has cancelled.
  void report(double fraction);
  void poll() { report(0); }
  // Tells the user at once what the build will cost, and what a direct sum does, both in the cost
  // model's units. It is for the caller's thread, before Stage::kBuild.
  void foresee(double work, double direct_sum_work);

  // A kernel that is small enough to store whole is worth only so much work on anything cleverer.
  // Steps that can be long say what they are about to do, in the cost model's multiply-adds, and
  // get Status::kOverspent once the sum is above the allowance. Any thread may spend. Whether the
  // sum gets there depends on counts alone, so the outcome repeats.
  void allow(double work) { allowance_ = static_cast<Index>(std::min(work, kAnyWork)); }
  double allowance() const { return static_cast<double>(allowance_); }  // what is left
  void spend(double work);
  static constexpr double kAnyWork = 0x1p62;

  // parallel_for on this call's threads, polling between tasks and while the caller waits.
  void for_each(Index count, FunctionRef<void(Index)> task);

  // Work that every process would repeat can be divided: each does its share of the tasks, and then
  // all pool the results. A process without peers has all tasks, and pooling does nothing.
  int processes() const { return peers_ != nullptr ? peers_->size() : 1; }
  Range share(Index tasks) const;
  // Fills in the rest of `values`, of which each process has made the range after the last one's.
  template <class T>
  void pool(std::span<T> values, Range own) {
    if (processes() == 1) return;
    peers_->pool(std::as_bytes(values.subspan(own.first, own.size())), [&](Index bytes) {
      require_pooled_size(bytes, std::ssize(std::as_bytes(values)));
      return values.data();
    });
  }
  // Every process's list, one after the other.
  template <class T>
  std::vector<T> pooled(std::vector<T> own) {
    if (processes() == 1) return own;
    std::vector<T> all;
    peers_->pool(std::as_bytes(std::span(own)), [&](Index bytes) {
      all.resize(bytes / sizeof(T));
      return all.data();
    });
    return all;
  }

 private:
  using Clock = std::chrono::steady_clock;
  bool watched() const;
  double end_of_stage() const;
  void leave();
  void tell();
  static void require_pooled_size(Index bytes, Index expected);

  Options options_;
  Context* parent_ = nullptr;
  Peers* peers_ = nullptr;
  int threads_;
  std::optional<Budget> own_budget_;
  Budget& budget_;
  std::thread::id caller_ = std::this_thread::get_id();
  bool running_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<Index> allowance_ = static_cast<Index>(kAnyWork);
  Stage last_ = Stage::kCheck;
  Progress progress_;
  Both<double> stretch_{};  // where the stage begins and ends in the whole call
  Clock::time_point entered_;
  Clock::time_point told_;
  StageSeconds seconds_{};
};

}  // namespace midbf
