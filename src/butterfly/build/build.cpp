#include "butterfly/build/build.hpp"

#include <numeric>
#include <span>
#include <vector>

namespace midbf {
namespace {

// Moves each leaf's skeleton to its front, where no carriers would have to move with it.
void sort_leaves(Wing& wing) {
  Level& leaves = wing.levels.front();
  if (leaves.front.far_boxes() > 1) return;
  for (Index box = 0; box < leaves.front.boxes; ++box) {
    const Index first = wing.input.starts[box];
    const auto sources = leaves.sources_of(box);
    const auto sort = [&](auto& values) {
      const std::vector before(values.begin() + first, values.begin() + first + sources.size());
      for (Index i = 0; i < std::ssize(sources); ++i) values[first + i] = before[sources[i]];
    };
    sort(wing.order);
    sort(wing.scales);
  }
  for (Index box = 0; box < leaves.front.boxes; ++box) {
    const auto first = leaves.sources.begin() + leaves.source_starts[box];
    std::iota(first, first + leaves.candidates(box), 0);
  }
}

}  // namespace

Butterfly empty_butterfly(const Family& family, const Layout& layout) {
  Butterfly butterfly;
  butterfly.shape = {family.shape(kRows), family.shape(kColumns)};
  butterfly.method = layout.method;
  butterfly.single = layout.goal.single_arithmetic();
  butterfly.exact_waves = layout.goal.exact_waves();
  butterfly.phase_rank = family.traits().phase_rank;
  return butterfly;
}

Butterfly build_butterfly(const Build& build) {
  Butterfly butterfly = empty_butterfly(build.family, build.layout);
  Both<Skeletons> skeletons;
  for (const Side side : {kColumns, kRows}) {
    const Range boxes{0, Index{1} << build.layout.switch_depth(side)};
    skeletons[side] = build_wing(build, side, boxes, butterfly.wings[side]);
    sort_leaves(butterfly.wings[side]);
    index_wing(butterfly.wings[side]);
  }
  butterfly.middle = build_middle(build, skeletons);
  return butterfly;
}

}  // namespace midbf
