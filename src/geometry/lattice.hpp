// Grids in index space, declared or found from the coordinates.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/matrix.hpp"
#include "geometry/points.hpp"

namespace midbf {

// No two points share a site, and at least a quarter of the sites have a point.
struct Lattice {
  std::vector<Index> shape;    // 1 to kMaxDimension axes, none of length 1
  Matrix<std::int32_t> sites;  // [axes, points]: each point's index along each axis
};

// The declared shape, if the points have one. Otherwise, in any order of the points and up to
// rounding in single precision:
//  - a product of some of the coordinates, however they are spaced and whatever the others are;
//  - a uniform lattice, which may be rotated or sheared;
//  - a line whose spacing changes smoothly.
// The first two may be masked. A lattice only guides the build; accuracy never depends on it.
std::optional<Lattice> find_lattice(const Points& points);

}  // namespace midbf
