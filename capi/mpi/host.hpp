// The way from this library into libmidbf.so, whose messages and BLAS settings it shares. It also
// defines guard() for this library.
#pragma once

#include "guard.hpp"

namespace midbf::capi {

// Runs `body` with BLAS on one thread.
void with_serial_blas(FunctionRef<void()> body);

// The insides of handles are the same only within one version.
void require_same_version();

}  // namespace midbf::capi
