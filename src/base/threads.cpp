#include "base/threads.hpp"

#include <omp.h>

#include <algorithm>

#include "base/budget.hpp"
#include "base/fork.hpp"
#include "base/thread_state.hpp"

namespace midbf {

int resolve_threads(Index requested) {
  return static_cast<int>(std::min(requested > 0 ? requested : omp_get_max_threads(), kMaxThreads));
}

void run_team(int threads, FunctionRef<void(int, int)> body) {
  // OpenMP ends a thread's latest region, whichever is meant. If a callback has yielded inside one,
  // another that began now might outlast it.
  if (threads <= 1 || thread_state().in_team || threads_may_be_lost()) {
    body(0, 1);
    return;
  }
  Budget* budget = thread_state().metered;
#pragma omp parallel num_threads(threads)
  {
    const Meter meter(budget);
    thread_state().in_team = true;
    body(omp_get_thread_num(), omp_get_num_threads());
    thread_state().in_team = false;
  }
}

int exchange_default_threads(int threads) {
  const int before = omp_get_max_threads();
  omp_set_num_threads(threads);
  return before;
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
