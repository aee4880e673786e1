// Gives levels of shared bases their carriers: stored, or as factors to compute them from.
#pragma once

#include "butterfly/build/build.hpp"

namespace midbf {

// `candidates` has the tree position of each element of Level::sources. Until keep_factors has run,
// Level::factor_columns holds tree positions too.
void attach_carriers(const Build& build, Side side, bool first_level, Indices candidates,
                     Level& level);

// Copies into the wing the factors of just those points that its levels need.
void keep_factors(const Build& build, Side side, Wing& wing);

}  // namespace midbf
