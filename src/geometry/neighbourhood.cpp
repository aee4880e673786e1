#include "geometry/neighbourhood.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace midbf {

Neighbourhood::Neighbourhood(const Points& points, const BoxTree& tree)
    : tree_(&tree), low_(points.dimension(), Index{2} << tree.depth()), high_(low_) {
  std::ranges::fill(low_.values(), std::numeric_limits<double>::infinity());
  std::ranges::fill(high_.values(), -std::numeric_limits<double>::infinity());
  const auto cover = [&](Index node, std::span<const double> low, std::span<const double> high) {
    for (Index axis = 0; axis < low_.rows(); ++axis) {
      low_(axis, node) = std::min(low_(axis, node), low[axis]);
      high_(axis, node) = std::max(high_(axis, node), high[axis]);
    }
  };
  for (Index i = 0; i < tree.size(); ++i) {
    const auto point = points.coordinates().column(tree.order()[i]);
    cover(low_.columns() / 2 + tree.box_at(tree.depth(), i), point, point);
  }
  for (Index node = low_.columns() - 1; node > 1; --node) {
    cover(node / 2, low_.column(node), high_.column(node));
  }
}

// Distances are in the maximum norm. An empty box is infinitely far from everything.
double Neighbourhood::gap(Index node, View<const double> near) const {
  double nearest = std::numeric_limits<double>::infinity();
  for (Index j = 0; j < near.columns; ++j) {
    double gap = 0;
    for (Index axis = 0; axis < near.rows; ++axis) {
      gap = std::max({gap, low_(axis, node) - near(axis, j), near(axis, j) - high_(axis, node)});
    }
    nearest = std::min(nearest, gap);
  }
  return nearest;
}

double Neighbourhood::diameter(Index node) const {
  double longest = 0;
  for (Index axis = 0; axis < low_.rows(); ++axis) {
    longest = std::max(longest, high_(axis, node) - low_(axis, node));
  }
  return longest;
}

std::vector<Index> Neighbourhood::around(View<const double> near, int depth, Index box,
                                         Random& random) const {
  constexpr Index kWidest = 32;
  std::vector<Index> found;
  std::vector<Index> nodes{(Index{1} << depth) + box};
  for (int level = depth; !nodes.empty(); ++level) {
    std::vector<std::pair<double, Index>> close;
    for (const Index node : nodes) {
      const Range range = tree_->box(level, node - (Index{1} << level));
      if (range.size() == 0) continue;
      const double distance = gap(node, near);
      const bool touches = distance <= diameter(node);
      const bool deepest = level == tree_->depth();
      if (touches && !deepest) close.emplace_back(distance, node);
      if (deepest) {
        for (const Index i : random.distinct(8, range.size())) found.push_back(range.first + i);
      } else if (!touches && level > depth) {
        for (int i = 0; i < 2; ++i) found.push_back(range.first + random.below(range.size()));
      }
    }
    std::ranges::sort(close);
    close.resize(std::min<Index>(kWidest, std::ssize(close)));
    nodes.clear();
    for (const auto& [distance, node] : close) nodes.insert(nodes.end(), {2 * node, 2 * node + 1});
  }
  return found;
}

}  // namespace midbf
