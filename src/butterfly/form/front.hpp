// The weights between two levels of the butterfly, and where each one lies in memory.
//
// There is a weight for each skeleton point of each box, against each far box. Far boxes under one
// ancestor form a group and share their skeletons. Neighbouring far boxes form tiles; a tile has a
// row for each skeleton point, box after box, and a row holds the tile's real parts and then its
// imaginary parts. A basis therefore acts on a tile as a real matrix on contiguous rows.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/types.hpp"
#include "simd/waves.hpp"

namespace midbf {

// The far boxes in a full tile.
constexpr Index tile_width(bool single) {
  return 2 * (single ? simd::kLanes<float> : simd::kLanes<double>);
}

struct Front {
  int far_depth = 0;
  int group_depth = 0;  // 0 shares among all far boxes, and far_depth shares nothing
  Index boxes = 1;
  Index width = 1;            // far boxes in a tile
  std::vector<Index> starts;  // the running sum of the ranks, group by group and box by box

  Front() : starts{0, 0} {}
  Front(int far_depth, int group_depth, Index boxes, bool single)
      : far_depth(far_depth),
        group_depth(group_depth),
        boxes(boxes),
        width(std::min(group_size(), tile_width(single))),
        starts{0} {}

  Index far_boxes() const { return Index{1} << far_depth; }
  Index groups() const { return Index{1} << group_depth; }
  Index group_size() const { return Index{1} << (far_depth - group_depth); }
  Index bases() const { return groups() * boxes; }

  // The far boxes' number of whole tiles, or the tile of one. A division would take far longer.
  Index tiles(Index far) const {
    return far >> std::countr_zero(static_cast<std::uint64_t>(width));
  }

  Index basis(Index far, Index box) const {
    return (far >> (far_depth - group_depth)) * boxes + box;
  }
  Index rank(Index basis) const { return starts[basis + 1] - starts[basis]; }
  Index largest_rank() const {
    Index largest = 0;
    for (Index b = 0; b < bases(); ++b) largest = std::max(largest, rank(b));
    return largest;
  }

  // In real numbers: the length of a row, and of all the weights.
  Index stride() const { return 2 * width; }
  Index size() const { return 2 * group_size() * starts.back(); }

  // The real part of the first weight of a box against a far box. `box` may be one past the end.
  Index offset(Index far, Index box) const {
    const Index* group = &starts[basis(far, 0)];
    const Index lane = far & (width - 1);
    const Index before = (far & (group_size() - 1)) - lane;
    return 2 * (group_size() * group[0] + before * (group[boxes] - group[0])) +
           (group[box] - group[0]) * stride() + lane;
  }
};

// A basis's candidates, among the skeleton points of the front before it.
inline Range candidate_rows(const Front& front, const Front& before, Index basis) {
  const Index children = before.boxes / front.boxes;
  const Index group = (basis / front.boxes) >> (front.group_depth - before.group_depth);
  const Index first = group * before.boxes + basis % front.boxes * children;
  return {before.starts[first], before.starts[first + children]};
}

}  // namespace midbf
