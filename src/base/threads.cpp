#include "base/threads.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>

#include "base/budget.hpp"

namespace midbf {
namespace {

// libgomp's threads do not survive a fork, and a parallel region in the child would wait for them
// for ever. The host may have started them too, so the handler is set when the library loads.
std::atomic<bool> forked = false;
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { forked = true; });

}  // namespace

int resolve_threads(Index requested) {
  return static_cast<int>(std::min(requested > 0 ? requested : omp_get_max_threads(), kMaxThreads));
}

void run_team(int threads, FunctionRef<void(int, int)> body) {
  if (threads <= 1 || forked) {
    body(0, 1);
    return;
  }
  Budget* budget = Meter::current();
#pragma omp parallel num_threads(threads)
  {
    const Meter meter(budget);
    body(omp_get_thread_num(), omp_get_num_threads());
  }
}

void TaskQueue::drain(FunctionRef<void(Index)> task) noexcept {
  for (Index i = next_++; i < count_; i = next_++) {
    try {
      task(i);
    } catch (...) {
      next_ = count_;
      const std::scoped_lock lock(mutex_);
      if (i < failed_) {
        failed_ = i;
        error_ = std::current_exception();
      }
    }
  }
}

void TaskQueue::rethrow() const {
  if (error_) std::rethrow_exception(error_);
}

void parallel_for(int threads, Index count, FunctionRef<void(Index, int)> task) {
  TaskQueue queue(count);
  // The team has either one thread or all, because libgomp allocates whenever its size changes.
  run_team(count > 1 ? threads : 1,
           [&](int thread, int /*team*/) { queue.drain([&](Index i) { task(i, thread); }); });
  queue.rethrow();
}

}  // namespace midbf
