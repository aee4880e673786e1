// Teams of OpenMP threads.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>

#include "base/function_ref.hpp"
#include "base/types.hpp"

namespace midbf {

inline constexpr Index kMaxThreads = 1024;

// The count that `requested` stands for, where 0 means OpenMP's.
int resolve_threads(Index requested);

// Runs body(thread, team) once on each thread of a team, which may be smaller than asked for.
// Thread 0 is the caller's. The body must not throw. A team inside a team has one thread.
void run_team(int threads, FunctionRef<void(int, int)> body);

// Sets the size of the teams that other code starts from this thread, and returns the old one.
int exchange_default_threads(int threads);

// Hands out tasks 0 to count - 1 in order as threads come free, until one of them throws.
class TaskQueue {
 public:
  explicit TaskQueue(Index count) : count_(count), failed_(count) {}

  void drain(FunctionRef<void(Index)> task) noexcept;
  // Throws the exception of the lowest task that failed, if any did.
  void rethrow() const;

 private:
  Index count_;
  std::atomic<Index> next_ = 0;
  std::mutex mutex_;
  Index failed_;
  std::exception_ptr error_;
};

// Runs task(i, thread) for each i < count. It does not allocate.
void parallel_for(int threads, Index count, FunctionRef<void(Index, int)> task);

}  // namespace midbf
