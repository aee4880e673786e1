// To the points of one box, a far point is a place in a space of a few dimensions: its residual
// phase along the box's principal axes. Most far points crowd together there. A basis fails where
// they are sparse, at points that need be neither corners nor far from their centres.
#pragma once

#include <vector>

#include "butterfly/bases/sorted_form.hpp"

namespace midbf {

// Whether a level's bases are so few and so costly that each can afford to map all its far points.
bool worth_mapping(const FarField& far, Index phase_rank, int near_depth, Index expected_rank);

// The outermost far point in each cell of a grid on that space, for the points `near` of `side`.
std::vector<Index> map_far_points(const SortedForm& source, Side side, Indices near,
                                  const FarField& far, Random random);

}  // namespace midbf
