// Spanning trees, and the order in which to walk them.
#pragma once

#include <vector>

#include "geometry/graph.hpp"

namespace midbf {

// The paper's recovery path matrix has the rows (parent[i], i), for i in order[1], order[2], ...
struct Path {
  std::vector<Node> order;   // breadth first, from the root
  std::vector<Node> parent;  // of each point; -1 for the root

  Index size() const { return std::ssize(order); }
  Node root() const { return order.front(); }
};

// RecoveryPath (Algorithm 5): the spanning tree that prefers earlier edges, which is the minimum
// one if they are sorted by length (Kruskal's algorithm), walked breadth first from `root`.
Path recovery_path(Index size, std::span<const Edge> edges, Index root);

}  // namespace midbf
