#include "recovery/plan.hpp"

#include <utility>

namespace midbf {

Plan::Plan(Both<SharedPoints> points, Context& context) : points_(std::move(points)) {
  constexpr double kBytesPerPoint = 160;  // while the edges are sorted
  context.enter(Stage::kPlan);
  Reservation memory(context.budget());
  for (const Side side : kSides) {
    memory.add(kBytesPerPoint * static_cast<double>(points_[side]->size()), "the recovery plan");
    Graph& graph = graphs_[side];
    graph = neighbour_graph(points_[side]->normalized(), Scattered::kDelaunay, context);
    context.report(side == kRows ? 0.3 : 0.8);
    graph.sort_by_length();
    context.poll();
    paths_[side] = recovery_path(graph.size(), graph.edges, central_point(graph.points));
    context.report(side == kRows ? 0.5 : 1.0);
  }
}

Index Plan::bytes() const {
  Index bytes = 0;
  for (const Side side : kSides) {
    bytes += graphs_[side].points.bytes() + bytes_of(graphs_[side].edges) +
             bytes_of(paths_[side].order) + bytes_of(paths_[side].parent);
  }
  return bytes;
}

}  // namespace midbf
