// Parallel tasks that read a kernel.
#pragma once

#include "base/context.hpp"
#include "base/funnel.hpp"

namespace midbf {

// Each task reads within its OnCaller, which keeps the user's callbacks on the calling thread
// unless they are `concurrent`.
inline void for_each_reader(bool concurrent, Index count, Context& context,
                            FunctionRef<void(Index, OnCaller)> task) {
  if (concurrent) {
    context.for_each(count, [&](Index i) { task(i, [](FunctionRef<void()> step) { step(); }); });
  } else {
    funnelled_for(context.threads(), count, task);
  }
}

}  // namespace midbf
