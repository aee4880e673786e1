// The schedule of one level of the apply: which thread takes which tiles, and in what order.
#pragma once

#include <span>

#include "base/function_ref.hpp"
#include "butterfly/apply/scratch.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

ScratchSizes wing_scratch(const Wing& wing, Index batch);

// Computes `after` from `before`, or if `transposed` the other way round. It uses one thread for
// each scratch. The level is not the first.
template <class Real>
void apply_level(const Butterfly& butterfly, Side side, Index level, bool transposed,
                 Weights<Real> before, Weights<Real> after, std::span<Scratch<Real>> scratch);

// The first level. `points` fills the weights of a leaf's points, or takes them if `transposed`, so
// that they never leave the cache.
template <class Real>
void apply_leaves(const Butterfly& butterfly, Side side, bool transposed,
                  FunctionRef<void(Range, Weights<Real>)> points, Weights<Real> after,
                  std::span<Scratch<Real>> scratch);

}  // namespace midbf
