// The block that a verdict asks for. Each may have an error of squared norm `allowed`, in the
// scaled kernel. There is none if the tract must be cut after all.
#pragma once

#include <optional>

#include "operator/sum.hpp"
#include "partition/tiles.hpp"
#include "partition/verdict.hpp"

namespace midbf {

// The tile of a tract that is negligible has no numbers.
std::optional<Tile> fit_tile(const Tracts& tracts, const Verdict& verdict, double allowed,
                             bool double_only, OnCaller on_caller);

// `memory` grows by the butterfly, and by a workspace for one vector.
std::optional<Block> fit_butterfly(const Tracts& tracts, const Verdict& verdict, double allowed,
                                   bool double_only, Reservation& memory, Context& context);

}  // namespace midbf
