// Where a row point and a column point are the same: equal in all the coordinates that both have.
#pragma once

#include <cstdint>
#include <vector>

#include "geometry/points.hpp"

namespace midbf {

bool coincide(const Both<SharedPoints>& points, Index row, Index column);

class Coincidences {
 public:
  explicit Coincidences(const Both<SharedPoints>& points);

  bool empty() const { return sites_[kRows].empty(); }
  // Their places (i, j) in the block of these rows and columns.
  std::vector<Both<Index>> in_block(Indices rows, Indices columns) const;

 private:
  // For each point, a number that it shares with those that it coincides with; otherwise -1.
  Both<std::vector<std::int32_t>> sites_;
};

}  // namespace midbf
