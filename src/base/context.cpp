#include "base/context.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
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
      budget_(options_.memory_limit, threads_) {}

void Context::enter(Stage stage) {
  finish();
  running_ = true;
  stage_ = stage;
  fraction_ = 0;
  entered_ = Clock::now();
  tell();
}

void Context::finish() {
  if (!std::exchange(running_, false)) return;
  seconds_[static_cast<int>(stage_)] +=
      std::chrono::duration<double>(Clock::now() - entered_).count();
  fraction_ = 1;
  tell();
}

void Context::report(double fraction) {
  if (cancelled_) fail_cancelled();
  if (!options_.progress || std::this_thread::get_id() != caller_ || !running_) return;
  fraction_ = std::clamp(fraction, fraction_, 1.0);
  if (Clock::now() - told_ >= kReportInterval) tell();
}

void Context::spend(double work) {
  if ((allowance_ -= static_cast<Index>(work)) >= 0) return;
  fail(Status::kOverspent, "the build has used up its allowance of work");
}

void Context::tell() {
  if (options_.progress && !options_.progress(stage_, fraction_)) {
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
    if (!options_.progress) return;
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
