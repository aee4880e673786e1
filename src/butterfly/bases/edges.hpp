// An edge that crosses a block, as that of a mute does, puts most of its rank into the few far
// points for which it passes through the near box. They can lie between two samples, each of which
// is ordinary. All that shows is that one is much weaker than the other.
#pragma once

#include <span>
#include <vector>

#include "butterfly/bases/checked_id.hpp"

namespace midbf {

// Far points that close in on the largest such steps, by bisection. `block` holds the samples of
// `near` at `far`, and those with a root-mean-square size below `negligible` count as equal. The
// far points' `scales` are put back in, since they would hide a steep edge.
template <class T>
std::vector<Index> edge_points(Sampler<T> sample, Indices near, Indices far, View<const T> block,
                               std::span<const Complex> scales, double negligible);

}  // namespace midbf
