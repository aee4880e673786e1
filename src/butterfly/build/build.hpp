// Builds a butterfly, or the part of one under some boxes of the switch level.
#pragma once

#include <vector>

#include "butterfly/form/butterfly.hpp"
#include "butterfly/layout/layout.hpp"

namespace midbf {

// What the steps of one build share. `memory` grows by what they make.
struct Build {
  const Family& family;
  const Layout& layout;
  Context& context;
  Reservation& memory;
};

// The skeletons of a front's bases, one after the other, as positions in the tree.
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

// A butterfly with its settings and no factors yet.
Butterfly empty_butterfly(const Family& family, const Layout& layout);

// Fills in the wing under `boxes`, against every far box, and returns its last skeletons.
Skeletons build_wing(const Build& build, Side side, Range boxes, Wing& wing);

// The middle factor between every row box and every column box of the skeletons.
Middle build_middle(const Build& build, const Both<Skeletons>& skeletons);

Butterfly build_butterfly(const Build& build);

}  // namespace midbf
