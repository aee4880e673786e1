// Consecutive ranges, one for each rank. Any may be empty.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/types.hpp"

namespace midbf::distributed {

struct Partition {
  std::vector<Index> starts{0};  // the last is the total

  static Partition of_sizes(Indices sizes) {
    Partition partition{std::vector<Index>(sizes.size() + 1)};
    std::partial_sum(sizes.begin(), sizes.end(), partition.starts.begin() + 1);
    return partition;
  }

  int ranks() const { return static_cast<int>(starts.size()) - 1; }
  Index total() const { return starts.back(); }
  Range operator[](int rank) const { return {starts[rank], starts[rank + 1]}; }
  // The range in an array that has `factor` elements for each item.
  Range scaled(int rank, Index factor) const {
    return {starts[rank] * factor, starts[rank + 1] * factor};
  }
  int owner(Index item) const {
    return static_cast<int>(std::ranges::upper_bound(starts, item) - starts.begin()) - 1;
  }
};

}  // namespace midbf::distributed
