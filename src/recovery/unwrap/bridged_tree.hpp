// The spanning tree along which one side's values are unwrapped, bent to cross each jump once.
//
// A jump along a curve cuts O(sqrt N) edges of the minimum spanning tree. Edges that have shown
// outsized steps therefore go to the back of Kruskal's order. The few that the tree still needs are
// its bridges, and they divide it into pieces.
#pragma once

#include <optional>
#include <vector>

#include "base/buffer.hpp"
#include "geometry/path.hpp"
#include "geometry/points.hpp"

namespace midbf {

// A line of the other side, unwrapped along a tree.
struct Trial {
  Buffer<double> values;
  Index rough = 0;     // edges, bridges apart, whose step against the prediction is above tau
  double largest = 0;  // such step
};

// The points whose phase stands clear of the noise. With no strengths, all do.
struct Audible {
  std::span<const double> strengths;
  double least = 0;

  bool operator()(Index i) const { return strengths.empty() || strengths[i] >= least; }
};

class BridgedTree {
 public:
  // The graph's edges are sorted by length. `strengths` are those of its points, or empty.
  BridgedTree(const Graph& graph, Path path, std::span<const double> strengths, Context& context);

  const Graph& graph() const { return *graph_; }
  const Path& path() const { return path_; }

  // Bridge b leads from its parent to bridges()[b], where piece b + 1 begins.
  const std::vector<Node>& bridges() const { return bridges_; }
  Index piece(Index point) const { return pieces_[point]; }

  // The root's nearest neighbours, two for each dimension, without its duplicates.
  std::vector<Index> around_root() const;

  // A point of their piece that is about halfway between two others, if there is one.
  std::optional<Index> between(Index a, Index b) const;

  // The point halfway along the tree from `point` to its first finished ancestor, or the end of a
  // bridge on that way. None if its parent is finished.
  std::optional<Index> towards_root(Index point, Indices finished) const;

  // RecoveryVector2 (Algorithm 4) on wrapped - predicted, except that the step of the result across
  // bridge b is bridge_steps[b], if those are given. A NaN follows the prediction. It gives up,
  // with no values, once more than `most_rough` edges are rough.
  Trial unwrap(std::span<const double> wrapped, std::span<const double> predicted,
               std::span<const double> bridge_steps, double tau, Audible audible = {},
               Index most_rough = kMaxPoints) const;

  // Unwraps the size of a jump, for which there is no nearby line to predict it. Any choice of
  // whole turns is right, and it takes the smoother of two: the least steps, or those that follow
  // the gradient.
  Buffer<double> unwrap_alone(std::span<const double> wrapped) const;

  // Marks the edges at which the difference of two lines steps by more than `floor`, and by far
  // more than is usual for any edge or for one of that length. Returns whether the tree has news.
  bool inspect(std::span<const double> first, std::span<const double> second, double floor,
               Audible audible);

  // Makes a bridge of the edge from a point's parent, if there is room for one more.
  bool add_bridge(Node child);

  // Avoids the marked edges. Returns whether the tree or its bridges have changed.
  bool reroute();

 private:
  bool in_tree(Edge edge) const {
    return path_.parent[edge.a] == edge.b || path_.parent[edge.b] == edge.a;
  }
  std::vector<Node> bridges_of(const Path& path) const;
  void follow(Path path);
  void number_pieces();

  const Graph* graph_;
  std::span<const double> strengths_;
  Context* context_;
  Path path_;
  std::vector<Edge> walk_;    // the recovery path matrix: (parent, child), breadth first
  std::vector<Node> places_;  // of each point in a depth-first walk
  std::vector<Node> behind_;  // the size of its subtree, which takes the places from there on
  std::vector<float> steps_;  // for each marked edge, its largest step
  std::vector<float>
      excess_;  // for each edge, its step over the threshold if it is marked, and else 0
  std::vector<Node> bridges_;
  std::vector<std::uint8_t> pieces_;
};

}  // namespace midbf
