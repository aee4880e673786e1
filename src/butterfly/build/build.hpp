// Builds a butterfly, or the part of one under some boxes of the switch level.
#pragma once

#include "butterfly/form/butterfly.hpp"
#include "butterfly/form/skeletons.hpp"
#include "butterfly/layout/layout.hpp"

namespace midbf {

// What the steps of one build share. `memory` grows by what they make.
struct Build {
  const Family& family;
  const Layout& layout;
  Context& context;
  Reservation& memory;

  Supplies supplies() const { return {layout.goal, context, memory}; }
};

// The share of the progress bar that the wings get. A stored middle gets the rest.
inline double wings_share(const Layout& layout) {
  constexpr double kTypical = 0.8;
  if (layout.wings[kRows].front().identity && layout.wings[kColumns].front().identity) return 0;
  return layout.stored_middle ? kTypical : 1;
}

// A butterfly with its settings and no factors yet.
Butterfly empty_butterfly(const Family& family, const Layout& layout);

// Fills in the wing under `boxes`, against every far box, and returns its last skeletons.
Skeletons build_wing(const Build& build, Side side, Range boxes, Wing& wing);

// The middle factor between every row box and every column box of the skeletons.
Middle build_middle(const Build& build, const Both<Skeletons>& skeletons);

Butterfly build_butterfly(const Build& build);

}  // namespace midbf
