// Where the boxes of a tree lie in space.
#pragma once

#include <array>
#include <vector>

#include "geometry/box_tree.hpp"

namespace midbf {

// The bounding box of some points. Axes that they lack are 0.
struct Cuboid {
  std::array<double, kMaxDimension> low{};
  std::array<double, kMaxDimension> high{};

  static Cuboid around(const Points& points, Indices members);  // of which there must be some
  double diameter() const;
  double gap(const Cuboid& other) const;
};

// The `count` members that are nearest to a cuboid, as positions in that list.
std::vector<Index> nearest_members(const Points& points, Indices members, const Cuboid& target,
                                   Index count);

// A point of each set, no more than twice as far apart as the closest two.
Both<Index> close_pair(const Both<const Points*>& points, const Both<const BoxTree*>& trees);

}  // namespace midbf
