// One level of the apply: carriers, then a GEMM, for each tile of each basis.
#pragma once

#include <span>

#include "butterfly/butterfly.hpp"
#include "butterfly/scratch.hpp"

namespace midbf {

ScratchSizes level_scratch(const Level& level);

// Computes `after` from `before`, or if `transposed` the other way round. It uses one thread for
// each scratch.
template <class Real>
void apply_level(const Butterfly& butterfly, Side side, Index level, bool transposed,
                 Weights<Real> before, Weights<Real> after, std::span<Scratch<Real>> scratch);

}  // namespace midbf
