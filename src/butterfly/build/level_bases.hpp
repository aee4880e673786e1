// The bases of one level, fitted side by side.
#pragma once

#include <vector>

#include "butterfly/build/build.hpp"

namespace midbf {

struct LevelBases {
  std::vector<Index32> originals;  // as in a Level, but never empty
  std::vector<Basis> bases;        // those that are no original are empty
};

// One basis for each of the front of `after`, whose ranks and points are not yet known. `below` is
// the level before, if any. `memory` grows by the bases.
LevelBases fit_level(const Build& build, Side side, Index level, const Level* below,
                     const Skeletons& before, const Skeletons& after, Reservation& memory);

}  // namespace midbf
