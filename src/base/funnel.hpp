// Parallel tasks that need the calling thread for some of their steps, as user callbacks do.
#pragma once

#include "base/function_ref.hpp"
#include "base/types.hpp"

namespace midbf {

// Runs a step on the thread that started the loop, and waits for it. Exceptions come back.
using OnCaller = FunctionRef<void(FunctionRef<void()>)>;

// As parallel_for, but the calling thread only serves the steps that `threads` workers send it.
void funnelled_for(int threads, Index count, FunctionRef<void(Index, OnCaller)> task);

}  // namespace midbf
