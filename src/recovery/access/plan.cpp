#include "recovery/access/plan.hpp"

#include <utility>
#include <vector>

#include "recovery/access/work.hpp"

namespace midbf {
namespace {

constexpr double kChordRatio = 8;  // few true neighbours among random points differ so much

// A triangulation of a curve or a surface also spans the empty space around it. The ends of such a
// chord are no neighbours: the phase aliases between them, so that a large step can look small.
// An edge is a chord if far shorter ones connect its ends, which no edge of the minimum spanning
// tree is. The edges are sorted by length and stay so.
void drop_chords(Graph& graph) {
  DisjointSets sets(graph.size());
  std::vector<Edge> kept;
  kept.reserve(graph.edges.size());
  auto shorter = graph.edges.begin();
  double shortest = graph.edges.empty() ? 0 : graph.length(*shorter);  // of those not yet joined
  for (const Edge edge : graph.edges) {
    const double limit = graph.length(edge) / kChordRatio;
    while (shortest < limit) {
      sets.join(shorter->a, shorter->b);
      shortest = graph.length(*++shorter);
    }
    if (sets.find(edge.a) != sets.find(edge.b)) kept.push_back(edge);
  }
  graph.edges = std::move(kept);
}

}  // namespace

Plan::Plan(Both<SharedPoints> points, Context& context) : points_(std::move(points)) {
  constexpr double kBytesPerPoint = 160;  // while the edges are sorted
  context.enter(Stage::kPlan);
  Reservation memory(context.budget());
  for (const Side side : kSides) {
    memory.add(kBytesPerPoint * static_cast<double>(points_[side]->size()), "the recovery plan");
    Graph& graph = graphs_[side];
    graph = neighbour_graph(points_[side]->normalized(), Scattered::kDelaunay, context);
    context.report(side == kRows ? 0.3 : 0.8);
    context.spend(steps(20 * std::ssize(graph.edges)));
    graph.sort_by_length();
    if (!graph.regular) drop_chords(graph);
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
