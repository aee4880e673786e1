#include "recovery/route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/turns.hpp"

namespace midbf {
namespace {

constexpr Index kMaxBridges = 32;
constexpr Index kSampledEdges = 1024;

}  // namespace

Route::Route(const Graph& graph, Path path)
    : graph_(&graph), path_(std::move(path)), pieces_(graph.size(), 0) {}

std::vector<Index> Route::around_root() const {
  const Node root = path_.root();
  std::vector<Index> near;
  for (const Edge edge : graph_->edges) {
    if (std::ssize(near) == 2 * graph_->points.rows()) break;
    if ((edge.a == root || edge.b == root) && graph_->length(edge) > 0) {
      near.push_back(edge.a == root ? edge.b : edge.a);
    }
  }
  const auto apart = [&](Node i) { return graph_->distance(i, root) > 0; };
  const auto first = std::ranges::find_if(path_.order, apart);
  if (near.empty() && first != path_.order.end()) near.push_back(*first);
  return near;
}

std::optional<Index> Route::between(Index a, Index b) const {
  const Matrix<double>& points = graph_->points;
  std::vector<double> middle(points.rows());
  for (Index k = 0; k < points.rows(); ++k) middle[k] = (points(k, a) + points(k, b)) / 2;
  std::optional<Index> best;
  double least = std::pow(0.45 * graph_->distance(a, b), 2);
  for (Index i = 0; i < points.columns(); ++i) {
    const double gap = squared_distance(&points(0, i), middle.data(), points.rows());
    if (gap < least && pieces_[i] == pieces_[a]) std::tie(least, best) = std::pair(gap, i);
  }
  return best;
}

std::optional<Index> Route::towards_root(Index point, Indices finished) const {
  std::vector<bool> is_finished(path_.size(), false);
  for (const Index i : finished) is_finished[i] = true;
  std::vector<Index> way;
  for (Index i = point; !is_finished[i]; i = path_.parent[i]) {
    if (pieces_[i] != pieces_[point]) return way.size() > 1 ? way.back() : i;
    way.push_back(i);
  }
  if (way.size() == 1) return std::nullopt;
  const bool at_bridge = pieces_[path_.parent[way.back()]] != pieces_[point];
  return at_bridge ? way.back() : way[way.size() / 2];
}

Trial Route::unwrap(std::span<const double> wrapped, std::span<const double> predicted,
                    std::span<const double> bridge_steps, double tau) const {
  Trial trial{Buffer<double>(wrapped.size())};
  Buffer<double>& residual = trial.values;
  for (std::size_t i = 0; i < wrapped.size(); ++i) residual[i] = wrapped[i] - predicted[i];
  const Node root = path_.root();
  residual[root] = std::isnan(residual[root]) ? 0 : wrap(residual[root]);
  for (const Node i : std::span(path_.order).subspan(1)) {
    const Node parent = path_.parent[i];
    const bool bridged = !bridge_steps.empty() && pieces_[i] != pieces_[parent];
    double expected = residual[parent];
    if (bridged) expected += bridge_steps[pieces_[i] - 1] - (predicted[i] - predicted[parent]);
    const double step = std::isnan(residual[i]) ? 0 : wrap(residual[i] - expected);
    residual[i] = expected + step;
    trial.rough += std::abs(step) > tau ? 1 : 0;
    trial.largest = std::max(trial.largest, std::abs(step));
  }
  // Only whole turns are taken from the sum, so that its rounding errors do not build up.
  for (std::size_t i = 0; i < wrapped.size(); ++i) {
    const double sum = residual[i] + predicted[i];
    trial.values[i] = std::isnan(wrapped[i]) ? sum : wrapped[i] + std::rint(sum - wrapped[i]);
  }
  return trial;
}

bool Route::inspect(std::span<const double> first, std::span<const double> second, double floor,
                    double ratio) {
  const std::vector<Edge>& edges = graph_->edges;
  if (edges.empty()) return false;
  const auto step = [&](Edge edge) {
    const double value = wrap((first[edge.a] - second[edge.a]) - (first[edge.b] - second[edge.b]));
    return std::isnan(value) ? 0 : std::abs(value);
  };
  std::vector<double> sample;
  for (const Index e : Random(0).distinct(kSampledEdges, std::ssize(edges))) {
    sample.push_back(step(edges[e]));
  }
  const auto usual = sample.begin() + std::ssize(sample) * 85 / 100;
  std::ranges::nth_element(sample, usual);
  const double threshold = std::max({floor, ratio * *usual, 1e-9});

  // A jump that divides the points crosses the tree, so most lines need no look at other edges.
  bool news = false;
  for (Node i = 0; i < path_.size() && !news; ++i) {
    const Node parent = path_.parent[i];
    news = parent >= 0 && pieces_[i] == pieces_[parent] && step({i, parent}) > threshold;
  }
  if (!news && excess_.empty()) return false;
  excess_.resize(edges.size(), 0);
  news = false;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto excess = static_cast<float>(step(edges[e]) / threshold);
    news = news || (excess > 1 && excess_[e] <= 1 && in_tree(edges[e]));
    excess_[e] = std::max(excess_[e], excess);
  }
  return news;
}

std::vector<Node> Route::marked_children(const Path& path) const {
  std::vector<Node> children;
  for (std::size_t e = 0; e < excess_.size(); ++e) {
    const auto [a, b] = graph_->edges[e];
    if (excess_[e] > 1 && path.parent[a] == b) children.push_back(a);
    if (excess_[e] > 1 && path.parent[b] == a) children.push_back(b);
  }
  return children;
}

bool Route::reroute() {
  std::vector<Edge> preferred;
  std::vector<std::pair<float, Edge>> marked;
  for (std::size_t e = 0; e < excess_.size(); ++e) {
    if (excess_[e] > 1) {
      marked.emplace_back(excess_[e], graph_->edges[e]);
    } else {
      preferred.push_back(graph_->edges[e]);
    }
  }
  std::ranges::sort(marked);
  for (const auto& [excess, edge] : marked) preferred.push_back(edge);

  Path detour = recovery_path(graph_->size(), preferred, path_.root());
  std::vector<Node> bridges = marked_children(detour);
  // Many marked edges that cannot be avoided are no jump: the phase is steep or the points sparse.
  if (std::ssize(bridges) > kMaxBridges) return false;
  if (std::vector<Node> present = marked_children(path_); present.size() <= bridges.size()) {
    if (present == bridges_) return false;
    bridges = std::move(present);
  } else {
    path_ = std::move(detour);
  }
  bridges_ = std::move(bridges);
  std::ranges::fill(pieces_, 0);
  for (std::size_t b = 0; b < bridges_.size(); ++b) pieces_[bridges_[b]] = b + 1;
  for (const Node i : std::span(path_.order).subspan(1)) {
    if (pieces_[i] == 0) pieces_[i] = pieces_[path_.parent[i]];
  }
  return true;
}

}  // namespace midbf
