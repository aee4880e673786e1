// The far points that a basis must serve, and the order in which they are worth looking at.
#pragma once

#include <vector>

#include "base/random.hpp"

namespace midbf {

// Points are positions in the far tree.
struct FarField {
  int depth = 0;  // of the far boxes
  Range range;
  // Distinct points of the range. Any prefix covers it evenly in what a basis sees of a far point.
  std::vector<Index> net{};
  Index promoted = 0;  // how many points have been moved to the front of the net

  // Puts points that are known to be hard where every basis is fitted to them.
  void promote(Indices points);
  // Appends net[first], ..., net[first + count - 1]. Random points stand in beyond its end.
  void add_stretch(std::vector<Index>& points, Index first, Index count, Random& random) const;
  // Appends the points at distances 1, 2, 4, ... below `reach`, on both sides of `centre`.
  // Neighbours in the tree are mostly neighbours in space, so whatever makes a point unlike the
  // samples, and however wide it is, some of these have it too.
  void add_ladder(std::vector<Index>& points, Index centre, Index reach) const;
};

// One point in this many of a net is random, for whatever the measure of evenness does not see.
inline constexpr Index kRandomEvery = 4;

// A net of `length` points, or of the whole range, from points that cover it evenly in that order.
std::vector<Index> make_net(Range range, Indices even, Index length, Random& random);

void add_random(std::vector<Index>& points, Index count, Range range, Random& random);
// One random point from each of `count` equal stretches of 0, ..., size - 1.
void add_stratified(std::vector<Index>& points, Index count, Index size, Random& random);
std::vector<Index> every_point(Range range);

}  // namespace midbf
