// Graphs that join each point to its neighbours.
#pragma once

#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "base/context.hpp"
#include "base/matrix.hpp"

namespace midbf {

using Node = std::int32_t;

struct Edge {
  Node a;
  Node b;
  auto operator<=>(const Edge&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline double squared_distance(const double* a, const double* b, Index dimension) {
  double sum = 0;
  for (Index axis = 0; axis < dimension; ++axis) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

// A connected graph that contains a Euclidean minimum spanning tree of its points.
struct Graph {
  Matrix<double> points;  // one column each, with axes of extent 1
  std::vector<Edge> edges;
  bool regular = false;  // the points are on a line or a grid

  Index size() const { return points.columns(); }
  double distance(Index a, Index b) const {
    return std::sqrt(squared_distance(&points(0, a), &points(0, b), points.rows()));
  }
  double length(Edge edge) const { return distance(edge.a, edge.b); }

  void sort_by_length();
};

// How to join points that are neither on a line nor a grid.
enum class Scattered {
  kDelaunay,  // where that is safe and quick, and otherwise as kNearest
  kNearest,   // to their nearest neighbours, and along a minimum spanning tree
  kNone,      // not at all, for a caller who would not pay for it
};

// Points on a line are sorted and those of a tensor grid are joined along its axes.
Graph neighbour_graph(Matrix<double> points, Scattered scattered, Context& context);

// The graph on the points `kept`, numbered in that order. Each other point is merged into a kept
// one nearby, so that the graph stays connected.
Graph contract(const Graph& graph, Indices kept);

// The point nearest to the centroid, among `candidates` or, if there are none, among all.
Index central_point(const Matrix<double>& points, Indices candidates = {});

// Each node's neighbours, in the order of the edges.
class Adjacency {
 public:
  Adjacency(Index size, std::span<const Edge> edges);
  std::span<const Node> operator[](Index node) const {
    return {neighbours_.data() + starts_[node], neighbours_.data() + starts_[node + 1]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Node> neighbours_;
};

class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Node find(Node node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  // False if the two were in one set already. A set is named by its lowest node.
  bool join(Node a, Node b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<Node> parent_;
};

}  // namespace midbf
