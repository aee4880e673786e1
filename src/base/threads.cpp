#include "base/threads.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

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

void parallel_for(int threads, Index count, FunctionRef<void(Index, int)> task) {
  if (threads <= 1 || count <= 1 || forked) {
    for (Index i = 0; i < count; ++i) task(i, 0);
    return;
  }
  std::atomic<Index> next = 0;
  std::mutex mutex;
  std::exception_ptr error;
  Index failed = count;
  // The team always has the same size, because libgomp allocates whenever it changes.
#pragma omp parallel num_threads(threads)
  for (Index i = next++; i < count; i = next++) {
    try {
      task(i, omp_get_thread_num());
    } catch (...) {
      next = count;
      const std::scoped_lock lock(mutex);
      if (i < failed) {
        failed = i;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace midbf
