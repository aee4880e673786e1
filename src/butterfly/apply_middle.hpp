// The middle factor of the apply: for each pair of boxes, the block of K between their skeletons.
#pragma once

#include <span>

#include "butterfly/butterfly.hpp"
#include "butterfly/scratch.hpp"

namespace midbf {

ScratchSizes middle_scratch(const Butterfly& butterfly, Index batch);

// Takes weights on the port of side `from` to values on the other port. Each port's weights begin
// with the tile that holds the other port's first box.
template <class Real>
void apply_middle(const Butterfly& butterfly, Side from, Weights<Real> input, Weights<Real> output,
                  std::span<Scratch<Real>> scratch);

}  // namespace midbf
