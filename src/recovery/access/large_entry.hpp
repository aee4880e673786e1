// The search for an entry that is not zero, in a kernel that may be masked nearly everywhere.
#pragma once

#include <optional>

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// The row and column of a large entry of the kernel's amplitude; none if all of it is zero. Throws
// Status::kRecovery if it meets only zeros and cannot look everywhere.
std::optional<Both<Index>> find_large_entry(const Kernel& kernel, Random random, Context& context);

}  // namespace midbf
