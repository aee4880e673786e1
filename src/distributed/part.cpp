#include "distributed/part.hpp"

#include <numeric>

#include "distributed/balance.hpp"
#include "distributed/skeletons.hpp"

namespace midbf::distributed {
namespace {

Partition positions_under(const BoxTree& tree, int depth, const Partition& boxes) {
  Partition positions = boxes;
  for (Index& start : positions.starts) {
    start = start == boxes.total() ? tree.size() : tree.box(depth, start).first;
  }
  return positions;
}

}  // namespace

Part build_part(Team& team, const Build& build, const Both<Partition>& indices) {
  Part part{empty_butterfly(build.family, build.layout), {}};
  auto& [boxes, routes] = part.division;
  Both<Skeletons> skeletons;
  for (const Side side : {kColumns, kRows}) {
    boxes[side] = divide_boxes(build.family, build.layout, side, team.size());
    // An empty run may lie past the last box.
    const Range own = boxes[side][team.rank()];
    Wing& wing = part.butterfly.wings[side];
    skeletons[side] = build_wing(build, side, own.size() > 0 ? own : Range{}, wing);

    const BoxTree& tree = build.family.tree(side);
    routes[side] = plan_route(tree.order(),
                              positions_under(tree, build.layout.switch_depth(side), boxes[side]),
                              indices[side], team.rank());
    build.memory.add(static_cast<double>(routes[side].bytes()), "the routes between ranks");
    std::iota(wing.order.begin(), wing.order.end(), 0);
  }
  skeletons[kColumns] =
      exchange_skeletons(team, skeletons[kColumns], boxes, build.context.budget());
  part.butterfly.middle = build_middle(build, skeletons);
  return part;
}

}  // namespace midbf::distributed
