#include "geometry/graph.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <optional>
#include <utility>

#include "geometry/delaunay.hpp"
#include "geometry/kd_tree.hpp"

namespace midbf {
namespace {

// The coordinates along the axes on which the points differ.
Matrix<double> without_constant_axes(Matrix<double> points) {
  std::vector<Index> axes;
  for (Index axis = 0; axis < points.rows(); ++axis) {
    Index i = 1;
    while (i < points.columns() && points(axis, i) == points(axis, 0)) ++i;
    if (i < points.columns()) axes.push_back(axis);
  }
  if (axes.empty()) axes.push_back(0);
  return std::ssize(axes) == points.rows() ? std::move(points) : select_rows(points.view(), axes);
}

std::vector<Edge> line_edges(std::span<const double> positions) {
  std::vector<Node> order(positions.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(positions)) {
    std::ranges::stable_sort(order, {}, [&](Node i) { return positions[i]; });
  }
  std::vector<Edge> edges(order.size() - 1);
  for (std::size_t k = 0; k < edges.size(); ++k) edges[k] = {order[k], order[k + 1]};
  return edges;
}

// The sorted coordinates of the points that differ from the first one along that axis only.
std::vector<double> ticks_through_first(const Matrix<double>& points, Index axis) {
  std::vector<double> ticks;
  for (Index i = 0; i < points.columns(); ++i) {
    Index other = 0;
    while (other < points.rows() && (other == axis || points(other, i) == points(other, 0)))
      ++other;
    if (other == points.rows()) ticks.push_back(points(axis, i));
  }
  std::ranges::sort(ticks);
  return ticks;
}

// The edges along the axes, if the points are a tensor grid in any order.
std::optional<std::vector<Edge>> grid_edges(const Matrix<double>& points) {
  const Index size = points.columns();
  std::vector<Index> cell(size, 0);
  std::vector<Index> strides{1};
  for (Index axis = points.rows() - 1; axis >= 0; --axis) {
    const std::vector<double> ticks = ticks_through_first(points, axis);
    if (strides.back() * std::ssize(ticks) > size) return std::nullopt;
    for (Index i = 0, tick = 0; i < size; ++i) {
      const double value = points(axis, i);
      // Most grids come in order, where a point has the last one's tick or the next.
      if (ticks[tick] != value && tick + 1 < std::ssize(ticks)) ++tick;
      if (ticks[tick] != value) tick = std::ranges::lower_bound(ticks, value) - ticks.begin();
      if (tick == std::ssize(ticks) || ticks[tick] != value) return std::nullopt;
      cell[i] += strides.back() * tick;
    }
    strides.push_back(strides.back() * std::ssize(ticks));
  }
  std::vector<Node> occupant(size, -1);
  for (Node i = 0; i < size; ++i) {
    if (std::exchange(occupant[cell[i]], i) >= 0) return std::nullopt;
  }
  std::vector<Edge> edges;
  edges.reserve(size * points.rows());
  for (Index axis = 0; axis < points.rows(); ++axis) {
    const Index step = strides[axis];
    for (Index block = 0; block < size; block += strides[axis + 1]) {
      for (Index k = block; k + step < block + strides[axis + 1]; ++k)
        edges.push_back({occupant[k], occupant[k + step]});
    }
  }
  return edges;
}

}  // namespace

void Graph::sort_by_length() {
  // In single precision the equal edges of a grid tie, and so keep their order.
  // The order of these floats is that of their bits, which allows a radix sort.
  using Keyed = std::pair<std::uint32_t, Edge>;
  std::vector<Keyed> keyed(edges.size());
  std::ranges::transform(edges, keyed.begin(), [&](Edge edge) {
    return Keyed(std::bit_cast<std::uint32_t>(static_cast<float>(length(edge))), edge);
  });
  if (std::ranges::is_sorted(keyed, {}, &Keyed::first)) return;
  constexpr std::uint32_t kBits = 11;
  std::vector<Keyed> sorted(keyed.size());
  for (std::uint32_t shift = 0; shift < 32; shift += kBits) {
    const auto digit = [&](const Keyed& item) { return (item.first >> shift) % (1U << kBits); };
    std::vector<std::size_t> starts((1U << kBits) + 1);
    for (const Keyed& item : keyed) ++starts[digit(item) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Keyed& item : keyed) sorted[starts[digit(item)]++] = item;
    keyed.swap(sorted);
  }
  std::ranges::transform(keyed, edges.begin(), &Keyed::second);
}

Graph neighbour_graph(Matrix<double> points, Scattered scattered, Context& context) {
  if (points.columns() < 2) return {std::move(points), {}};
  points = without_constant_axes(std::move(points));
  std::optional<std::vector<Edge>> edges =
      points.rows() == 1 ? line_edges(points.values()) : grid_edges(points);
  const bool regular = edges.has_value();
  context.poll();
  if (!edges && scattered == Scattered::kNone) edges.emplace();
  // The k-d tree gives the same spanning tree, so Qhull is worth only a small part of an allowance.
  constexpr double kQhullShare = 1.0 / 16;
  const bool affordable = delaunay_bytes(points) <= context.budget().available() &&
                          delaunay_work(points) <= kQhullShare * context.allowance();
  if (!edges && scattered == Scattered::kDelaunay && affordable) {
    edges = delaunay_edges(points);
    if (edges) context.spend(delaunay_work(points));
  }
  if (!edges) edges = nearest_neighbour_edges(points, context);
  return {std::move(points), std::move(*edges), regular};
}

Graph contract(const Graph& graph, Indices kept) {
  const Adjacency adjacency(graph.size(), graph.edges);
  std::vector<Node> owner(graph.size(), -1);
  std::vector<Node> queue(kept.begin(), kept.end());
  for (Node k = 0; k < std::ssize(kept); ++k) owner[kept[k]] = k;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Node neighbour : adjacency[queue[next]]) {
      if (owner[neighbour] >= 0) continue;
      owner[neighbour] = owner[queue[next]];
      queue.push_back(neighbour);
    }
  }
  Graph result{select_columns(graph.points.view(), kept), {}};
  for (const Edge edge : graph.edges) {
    const auto [a, b] = std::minmax(owner[edge.a], owner[edge.b]);
    if (a != b) result.edges.push_back({a, b});
  }
  std::ranges::sort(result.edges);
  result.edges.erase(std::unique(result.edges.begin(), result.edges.end()), result.edges.end());
  return result;
}

Index central_point(const Matrix<double>& points, Indices candidates) {
  const Index count = candidates.empty() ? points.columns() : std::ssize(candidates);
  const auto candidate = [&](Index k) { return candidates.empty() ? k : candidates[k]; };
  std::vector<double> centroid(points.rows(), 0.0);
  for (Index k = 0; k < count; ++k) {
    for (Index axis = 0; axis < points.rows(); ++axis) centroid[axis] += points(axis, candidate(k));
  }
  for (double& value : centroid) value /= static_cast<double>(count);
  Index best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (Index k = 0; k < count; ++k) {
    const double gap = squared_distance(&points(0, candidate(k)), centroid.data(), points.rows());
    if (gap < least) std::tie(least, best) = std::pair(gap, candidate(k));
  }
  return best;
}

Adjacency::Adjacency(Index size, std::span<const Edge> edges)
    : starts_(size + 2, 0), neighbours_(2 * edges.size()) {
  for (const Edge edge : edges) {
    ++starts_[Index{edge.a} + 2];
    ++starts_[Index{edge.b} + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (const Edge edge : edges) {
    neighbours_[starts_[edge.a + 1]++] = edge.b;
    neighbours_[starts_[edge.b + 1]++] = edge.a;
  }
}

}  // namespace midbf
