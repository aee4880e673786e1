// Some rows and columns of a kernel, as a kernel in their own right.
#pragma once

#include <vector>

#include "kernel/kernel.hpp"

namespace midbf {

// `whole` must have Access::entries, and outlive the result.
SharedKernel restricted(const Kernel& whole, Both<std::vector<Index>> points);

}  // namespace midbf
