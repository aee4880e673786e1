// A kernel that one smooth phase does not cover, as a sum of blocks: butterflies where there is a
// phase, low-rank blocks where little oscillates, dense ones at a singularity or an edge, and none
// where it is zero.
#pragma once

#include <optional>
#include <vector>

#include "base/context.hpp"
#include "butterfly/bases/goal.hpp"
#include "kernel/kernel.hpp"
#include "operator/sum.hpp"

namespace midbf {

// One process's share, on whole vectors. The first has all the tiles, and the rest are butterflies.
using Blocks = std::optional<std::vector<Block>>;

// The kernel must have Access::entries. There are no blocks, on any process, if most of it has no
// single phase however it is cut. `memory` grows by them, and by a workspace for one vector.
Blocks partition(const Kernel& kernel, const Goal& goal, Reservation& memory, Context& context);

}  // namespace midbf
