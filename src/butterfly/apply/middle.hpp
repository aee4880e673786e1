// The middle factor of the apply: for each pair of boxes, the block of K between their skeletons.
#pragma once

#include <span>

#include "base/function_ref.hpp"
#include "butterfly/apply/scratch.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

ScratchSizes middle_scratch(const Butterfly& butterfly, Index batch);

// Takes weights on the port of side `from` to values on the other port. It overwrites `input`. Each
// port's weights begin with the tile that holds the other port's first box. The calling thread
// calls `pause` between its tasks, because in a direct sum this step is all of the work.
template <class Real>
void apply_middle(const Butterfly& butterfly, Side from, Weights<Real> input, Weights<Real> output,
                  std::span<Scratch<Real>> scratch, FunctionRef<void()> pause);

}  // namespace midbf
