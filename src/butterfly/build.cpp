#include "butterfly/build.hpp"

#include "butterfly/phase_source.hpp"

namespace midbf {

Butterfly empty_butterfly(const Source& source, const Layout& layout) {
  Butterfly butterfly;
  butterfly.shape = {source.shape(kRows), source.shape(kColumns)};
  butterfly.method = layout.method;
  butterfly.single = layout.goal.single_arithmetic();
  butterfly.exact_waves = layout.goal.exact_waves();
  butterfly.phase_rank = source.phase() != nullptr ? source.phase()->rank() : 0;
  return butterfly;
}

Butterfly build_butterfly(const Build& build) {
  Butterfly butterfly = empty_butterfly(build.source, build.layout);
  Both<Skeletons> skeletons;
  for (const Side side : {kColumns, kRows}) {
    const Range boxes{0, Index{1} << build.layout.switch_depth(side)};
    skeletons[side] = build_wing(build, side, boxes, butterfly.wings[side]);
  }
  butterfly.middle = build_middle(build, skeletons);
  return butterfly;
}

}  // namespace midbf
