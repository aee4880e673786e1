// All use of OpenMP.
#pragma once

#include "base/function_ref.hpp"
#include "base/types.hpp"

namespace midbf {

inline constexpr Index kMaxThreads = 1024;

// The count that `requested` stands for, where 0 means OpenMP's.
int resolve_threads(Index requested);

// Runs task(i, thread) for each i < count, handing tasks out in order as threads come free. Thread
// 0 is the caller's. After an exception no new task starts, and that of the lowest task is
// rethrown. It does not allocate.
void parallel_for(int threads, Index count, FunctionRef<void(Index, int)> task);

}  // namespace midbf
