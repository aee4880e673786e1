// The bases of one level, fitted side by side.
#pragma once

#include <vector>

#include "butterfly/build/build.hpp"

namespace midbf {

// One basis for each of the front of `after`, whose ranks and points are not yet known. `memory`
// grows by them.
std::vector<Basis> fit_level(const Build& build, Side side, Index level, const Skeletons& before,
                             const Skeletons& after, Reservation& memory);

}  // namespace midbf
