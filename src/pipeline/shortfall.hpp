// What the user is told when the tolerance cannot be met.
#pragma once

#include <string>

#include "base/error.hpp"
#include "base/types.hpp"

namespace midbf {

// Only `reached` could be reached. `why` takes the place of the cause's usual explanation.
Error shortfall(double reached, double tolerance, Cause cause, const std::string& why = {});

// The kernel has an edge near that row and column, and is too large for a complete check by
// default.
Error unchecked_edge(Both<Index> place);

}  // namespace midbf
