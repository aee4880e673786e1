// The state that a process must have only once: each thread's state and last failure, and the BLAS
// thread count that is to be restored. libmidbf_mpi.so has its own copy of the core, and reaches
// this library's state through an options handle, so that no private name has to be exported.
#pragma once

#include <midbf.h>

#include "base/function_ref.hpp"
#include "base/thread_state.hpp"

namespace midbf::capi {

struct Runtime {
  // First, because it also reports that the two libraries differ in version.
  midbf_status (*guard)(const char* function, FunctionRef<void()> body) noexcept;
  ThreadState& (*thread_state)();
  void (*with_serial_blas)(FunctionRef<void()> body);
};

extern const Runtime kRuntime;

}  // namespace midbf::capi
