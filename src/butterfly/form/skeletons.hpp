// The skeletons of a front's bases, one after the other, as positions in the tree.
#pragma once

#include <vector>

#include "butterfly/form/front.hpp"

namespace midbf {

struct Skeletons {
  Front front;
  Index first_box = 0;
  std::vector<Index> points;

  Indices of(Index basis) const {
    return Indices(points).subspan(front.starts[basis], front.rank(basis));
  }
  // The points from which a basis of the next front chooses its skeleton.
  Indices candidates(const Front& next, Index basis) const {
    const Range rows = candidate_rows(next, front, basis);
    return Indices(points).subspan(rows.first, rows.size());
  }
};

}  // namespace midbf
