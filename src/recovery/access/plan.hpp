// The recovery plan: the geometry that unwrapping needs. It serves any kernel on the same points.
#pragma once

#include "base/context.hpp"
#include "geometry/graph.hpp"
#include "geometry/path.hpp"
#include "geometry/points.hpp"

namespace midbf {

class Plan {
 public:
  Plan(Both<SharedPoints> points, Context& context);

  const Both<SharedPoints>& point_sets() const { return points_; }
  // Its edges are sorted by length.
  const Graph& graph(Side side) const { return graphs_[side]; }
  // The graph's minimum spanning tree, from a root near the centre.
  const Path& path(Side side) const { return paths_[side]; }

  Index bytes() const;

 private:
  Both<SharedPoints> points_;
  Both<Graph> graphs_;
  Both<Path> paths_;
};

}  // namespace midbf
