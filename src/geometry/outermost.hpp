// The corners of a point set.
#pragma once

#include <vector>

#include "geometry/points.hpp"

namespace midbf {

// The points that lie farthest along each axis and each diagonal, in rising order. A random sample
// misses them, and they are where a smooth function is hardest to fit, or an edge clips a corner.
std::vector<Index> outermost_points(const Points& points);

}  // namespace midbf
