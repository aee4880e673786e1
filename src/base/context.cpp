#include "base/context.hpp"

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "base/threads.hpp"

namespace midbf {
namespace {

constexpr std::chrono::milliseconds kReportInterval(50);

[[noreturn]] void fail_cancelled() {
  fail(Status::kCancelled, "cancelled: the progress callback did not return MIDBF_CALLBACK_OK");
}

}  // namespace

Context::Context(Options options, Peers* peers)
    : options_(std::move(options)),
      peers_(peers),
      threads_(threads_that_fit(resolve_threads(options_.threads))),
      budget_(own_budget_.emplace(options_.memory_limit, threads_)) {}

Context::Context(Context& parent, Options options)
    : options_(std::move(options)),
      parent_(&parent),
      threads_(static_cast<int>(options_.threads)),
      budget_(parent.budget_) {
  options_.progress = nullptr;
}

void Context::enter(Stage stage) {
  leave();
  running_ = true;
  progress_.stage = stage;
  progress_.fraction = 0;
  stretch_ = {progress_.overall, end_of_stage()};
  entered_ = Clock::now();
  tell();
}

void Context::finish() {
  progress_.overall = 1;
  leave();
}

// The whole does not leap to the end of the stage's stretch, since the stage may have been given
// up.
void Context::leave() {
  if (!std::exchange(running_, false)) return;
  seconds_[static_cast<int>(progress_.stage)] +=
      std::chrono::duration<double>(Clock::now() - entered_).count();
  progress_.fraction = 1;
  tell();
}

void Context::report(double fraction) {
  if (parent_ != nullptr) return parent_->poll();
  if (cancelled_) fail_cancelled();
  if (!options_.progress || std::this_thread::get_id() != caller_ || !running_) return;
  progress_.fraction = std::clamp(fraction, progress_.fraction, 1.0);
  progress_.overall = std::lerp(stretch_[0], stretch_[1], progress_.fraction);
  if (Clock::now() - told_ >= kReportInterval) tell();
}

void Context::foresee(double work, double direct_sum_work) {
  progress_.forecast = direct_sum_work > 0 ? work / direct_sum_work : 0;
  if (running_) tell();
}

bool Context::watched() const {
  return parent_ != nullptr ? parent_->watched() : static_cast<bool>(options_.progress);
}

// Each stage gets a share of what is left. None gets all, because any may have to be repeated.
double Context::end_of_stage() const {
  // Nothing is known of the time before the forecast. A long build spends next to none there, and
  // should not seem far along when it starts.
  constexpr double kEarlyShare = 0.1;
  // A complete check is one direct sum. Any other takes a few applies, which is a third of the
  // quickest builds and less of dearer ones.
  constexpr double kLargestCheckShare = 0.3;
  constexpr double kNearlyAll = 0.95;
  const double begin = progress_.overall;
  if (progress_.stage == last_) return std::max(kNearlyAll, std::midpoint(begin, 1.0));
  if (progress_.stage != Stage::kBuild) return std::lerp(begin, 1.0, kEarlyShare);
  const double beside_one_sum = progress_.forecast / (progress_.forecast + 1);
  const double share = options_.check == Check::kComplete
                           ? std::clamp(beside_one_sum, kEarlyShare, kNearlyAll)
                           : std::lerp(1 - kLargestCheckShare, kNearlyAll, beside_one_sum);
  return std::lerp(begin, 1.0, share);
}

void Context::spend(double work) {
  if ((allowance_ -= static_cast<Index>(work)) >= 0) return;
  fail(Status::kOverspent, "the build has used up its allowance of work");
}

void Context::tell() {
  if (options_.progress && !options_.progress(progress_)) {
    cancelled_ = true;
    fail_cancelled();
  }
  told_ = Clock::now();
}

void Context::for_each(Index count, FunctionRef<void(Index)> task) {
  TaskQueue queue(count);
  std::mutex mutex;
  std::condition_variable changed;
  int finished = 0;
  std::exception_ptr interruption;
  run_team(count > 1 ? threads_ : 1, [&](int thread, int team) {
    queue.drain([&](Index i) {
      poll();
      task(i);
    });
    if (!watched()) return;
    std::unique_lock lock(mutex);
    if (++finished == team) changed.notify_one();
    if (thread != 0) return;
    try {
      while (!changed.wait_for(lock, kReportInterval, [&] { return finished == team; })) poll();
    } catch (...) {
      interruption = std::current_exception();
    }
  });
  queue.rethrow();
  if (interruption) std::rethrow_exception(interruption);
}

Range Context::share(Index tasks) const {
  if (processes() == 1) return {0, tasks};
  return {tasks * peers_->rank() / processes(), tasks * (peers_->rank() + 1) / processes()};
}

void Context::require_pooled_size(Index bytes, Index expected) {
  require(bytes == expected, "the ranks read different parts of the kernel; give all the same one");
}

}  // namespace midbf
