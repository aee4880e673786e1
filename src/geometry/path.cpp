#include "geometry/path.hpp"

#include <algorithm>

namespace midbf {

Path recovery_path(Index size, std::span<const Edge> edges, Index root) {
  if (size == 0) return {};
  DisjointSets sets(size);
  std::vector<Edge> tree;
  tree.reserve(size - 1);
  for (const Edge edge : edges) {
    if (sets.join(edge.a, edge.b)) tree.push_back(edge);
  }

  const Adjacency adjacency(size, tree);
  Path path{{static_cast<Node>(root)}, std::vector<Node>(size, -1)};
  path.order.reserve(size);
  for (Index next = 0; next < path.size(); ++next) {
    const Node node = path.order[next];
    const Index first_child = path.size();
    for (const Node neighbour : adjacency[node]) {
      if (neighbour == path.parent[node]) continue;
      path.parent[neighbour] = node;
      path.order.push_back(neighbour);
    }
    std::sort(path.order.begin() + first_child, path.order.end());
  }
  return path;
}

}  // namespace midbf
