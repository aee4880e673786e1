// A kernel held as a dense matrix.
#pragma once

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// Reads every entry, or every line of the shorter side, by read_lines. `memory` grows by the
// matrix.
SharedKernel read_whole(const Kernel& kernel, Reservation& memory, Context& context);

}  // namespace midbf
