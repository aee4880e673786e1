// Samples of a box's points that suit interpolation: dense near the faces, as Chebyshev nodes are.
// Each function takes the points as columns, and returns up to about `count` of their numbers.
#pragma once

#include <vector>

#include "base/matrix.hpp"
#include "base/random.hpp"

namespace midbf {

// Farthest-first in the angles whose cosines are the coordinates.
std::vector<Index> spread_points(View<const double> box, Index count, Random& random);

// The points nearest to a tensor grid of Chebyshev nodes on the box.
std::vector<Index> mock_chebyshev(View<const double> box, Index count, Random& random);

}  // namespace midbf
