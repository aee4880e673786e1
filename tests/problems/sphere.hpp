#pragma once

#include <cstdint>
#include <utility>

#include "problems/cloud.hpp"

namespace problems {

// Fibonacci points on the upper unit hemisphere.
Cloud hemisphere(int64_t count);

// The two readings of the paper's Example 3. Both refine an icosahedron, give two clouds of `count`
// points, and throw std::invalid_argument unless count is 40 * 4^k.

// The triangles' centres on the unit sphere, above and below the equator. The halves touch, but
// unlike the mesh's nodes no centre lies on the seam.
std::pair<Cloud, Cloud> sphere_halves(int64_t count);

// The nodes' (azimuth, elevation) scaled to the unit square: the first and last quarter by azimuth.
std::pair<Cloud, Cloud> sphere_quarters(int64_t count);

}  // namespace problems
