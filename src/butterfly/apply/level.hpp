// One level of the apply, on some of its pairs: which thread takes which tiles, and in what order.
#pragma once

#include <span>

#include "base/function_ref.hpp"
#include "butterfly/apply/tile.hpp"
#include "butterfly/apply/window.hpp"

namespace midbf {

ScratchSizes wing_scratch(const Wing& wing, const Butterfly& butterfly, Index batch);

// Computes those pairs of `after` from `before`, or the other way round if the level is transposed.
// It uses one thread for each scratch. The level is not the first.
template <class Real>
void apply_level(const DirectedLevel& level, BoxPairs pairs, const WindowWeights<Real>& before,
                 const WindowWeights<Real>& after, std::span<Scratch<Real>> scratch);

// The first level. `points` fills the weights of a few leaves' points, or takes them if the level
// is transposed, so that they never leave the cache.
template <class Real>
void apply_leaves(const DirectedLevel& level, BoxPairs pairs,
                  FunctionRef<void(Range, Weights<Real>)> points, const WindowWeights<Real>& after,
                  std::span<Scratch<Real>> scratch);

}  // namespace midbf
