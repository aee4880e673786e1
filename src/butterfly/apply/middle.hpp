// The middle factor of the apply: for each pair of boxes, the block of K between their skeletons.
#pragma once

#include <span>

#include "base/function_ref.hpp"
#include "butterfly/apply/window.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

// Takes weights on the port of side `from` to values on the other port, for the pairs of these
// boxes. The calling thread calls `pause` between its tasks, because in a direct sum this step is
// all of the work.
template <class Real>
void apply_middle(const Butterfly& butterfly, Side from, const Both<Range>& boxes,
                  const Both<WindowWeights<Real>>& ports, std::span<Scratch<Real>> scratch,
                  FunctionRef<void()> pause);

}  // namespace midbf
