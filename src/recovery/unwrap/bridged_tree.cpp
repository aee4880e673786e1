#include "recovery/unwrap/bridged_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/turns.hpp"
#include "kernel/values.hpp"
#include "recovery/access/lines.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/access/wrapped_kernel.hpp"
#include "recovery/unwrap/jumps.hpp"
#include "recovery/unwrap/tau.hpp"

namespace midbf {
namespace {

constexpr Index kMaxBridges = 32;  // each costs two lines, and more are no jumps but a rough phase
constexpr Node kSmallestPiece = 24;  // fewer points behind a steep edge are a smooth phase's corner
constexpr double kGap =
    8;  // times the usual step: an edge between clusters, though it is not steep

std::vector<Node> subtree_sizes(const Path& path) {
  std::vector<Node> sizes(path.size(), 1);
  for (Index k = path.size() - 1; k > 0; --k)
    sizes[path.parent[path.order[k]]] += sizes[path.order[k]];
  return sizes;
}

}  // namespace

BridgedTree::BridgedTree(const Graph& graph, Path path, std::span<const double> strengths,
                         Context& context)
    : graph_(&graph), strengths_(strengths), context_(&context), pieces_(graph.size(), 0) {
  follow(std::move(path));
}

void BridgedTree::follow(Path path) {
  path_ = std::move(path);
  walk_.clear();
  walk_.reserve(path_.size());
  for (const Node i : std::span(path_.order).subspan(1)) walk_.push_back({path_.parent[i], i});
  behind_ = subtree_sizes(path_);
  places_.assign(path_.size(), 0);
  // A point's children are next to each other in the walk.
  Node last_parent = -1;
  Node place = 0;
  for (const auto [parent, i] : walk_) {
    if (std::exchange(last_parent, parent) != parent) place = places_[parent] + 1;
    places_[i] = place;
    place += behind_[i];
  }
}

std::vector<Index> BridgedTree::around_root() const {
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

std::optional<Index> BridgedTree::between(Index a, Index b) const {
  const Matrix<double>& points = graph_->points;
  context_->spend(steps(points.size()));
  std::vector<double> middle(points.rows());
  for (Index k = 0; k < points.rows(); ++k) middle[k] = (points(k, a) + points(k, b)) / 2;
  std::optional<Index> best;
  constexpr double kWellInside = 0.45;  // below a half, which would allow the ends themselves
  double least = std::pow(kWellInside * graph_->distance(a, b), 2);
  for (Index i = 0; i < points.columns(); ++i) {
    const double gap = squared_distance(&points(0, i), middle.data(), points.rows());
    if (gap < least && pieces_[i] == pieces_[a]) std::tie(least, best) = std::pair(gap, i);
  }
  return best;
}

std::optional<Index> BridgedTree::towards_root(Index point, Indices finished) const {
  context_->spend(steps(path_.size()));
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

Trial BridgedTree::unwrap(std::span<const double> wrapped, std::span<const double> predicted,
                          std::span<const double> bridge_steps, double tau, Audible audible,
                          Index most_rough) const {
  const auto size = static_cast<Node>(wrapped.size());
  const Node root = path_.root();
  const auto jump = [&](Node parent, Node i) {
    if (bridge_steps.empty() || pieces_[i] == pieces_[parent]) return 0.0;
    return bridge_steps[pieces_[i] - 1] - (predicted[i] - predicted[parent]);
  };
  context_->spend(steps(4 * Index{size}));
  // Each point starts within half a turn of its prediction.
  Buffer<double> values = unset_buffer<double>(size);
  const auto residual = [&](Node i) { return values[i] - predicted[i]; };
  bool finite = true;
  for (Index first = 0; first < size; first += kChunk) {
    const Index last = std::min<Index>(first + kChunk, size);
    for (Index i = first; i < last; ++i)
      values[i] = wrapped[i] - whole_turns(wrapped[i] - predicted[i]);
    finite &= all_finite(std::span(&values[first], last - first));
  }
  if (!finite) {
    if (std::isnan(values[root])) values[root] = predicted[root];
    for (const auto [parent, i] : walk_) {
      if (std::isnan(values[i])) values[i] = predicted[i] + (residual(parent) + jump(parent, i));
    }
  }
  // Few steps have whole turns. Each goes to a whole subtree, which is a run of the depth-first
  // walk, so no pass has to follow the tree through memory.
  Buffer<std::uint32_t> turns;  // if any step has some: their changes along that walk
  Index rough = 0;
  double largest = 0;
  const double harmless = bridge_steps.empty() ? std::min(tau, 0.5) : -1;
  double limit = -1;  // a step up to this changes nothing
  const Node* parents = path_.parent.data();
  for (Node i = 0; i < size; ++i) {
    const Node parent = parents[i];
    if (parent < 0 || std::abs(residual(i) - residual(parent)) <= limit) continue;
    const double difference = residual(i) - (residual(parent) + jump(parent, i));
    const double whole = whole_turns(difference);
    if (whole != 0) {
      turns.resize(size + Index{1});
      const auto change = static_cast<std::uint32_t>(static_cast<Index>(whole));
      turns[places_[i]] -= change;
      turns[places_[i] + behind_[i]] += change;
    }
    if (!audible(i) || !audible(parent)) continue;
    const double step = std::abs(difference - whole);
    rough += step > tau ? 1 : 0;
    if (rough > most_rough) return {{}, rough, step};
    largest = std::max(largest, step);
    limit = std::min(largest, harmless);
  }
  if (!turns.empty()) {
    std::inclusive_scan(turns.begin(), turns.end(), turns.begin());
    for (Node i = 0; i < size; ++i) values[i] += static_cast<std::int32_t>(turns[places_[i]]);
  }
  return {std::move(values), rough, largest};
}

Buffer<double> BridgedTree::unwrap_alone(std::span<const double> wrapped) const {
  Trial least = unwrap(wrapped, Buffer<double>(wrapped.size(), 0.0), {}, kTau);
  if (least.rough == 0) return std::move(least.values);

  // Each point takes its parent's gradient and corrects it by the step between them, though hardly
  // by a step along one of the shortest edges.
  const Matrix<double>& points = graph_->points;
  const double softening =
      std::pow(graph_->length(graph_->edges[graph_->edges.size() / 4]), 2) / 2 +
      kCoincident * kCoincident;
  context_->spend(steps(10 * std::ssize(graph_->edges)));
  Matrix<double> gradients(points.rows(), points.columns());
  Buffer<double> followed = least.values;
  for (const auto [parent, i] : walk_) {
    const bool bridged = pieces_[i] != pieces_[parent];
    double expected = followed[parent];
    for (Index k = 0; k < points.rows() && !bridged; ++k) {
      expected += gradients(k, parent) * (points(k, i) - points(k, parent));
    }
    followed[i] -= std::rint(followed[i] - expected);
    const double gain =
        (followed[i] - expected) / (std::pow(graph_->distance(i, parent), 2) + softening);
    for (Index k = 0; k < points.rows() && !bridged; ++k) {
      gradients(k, i) = gradients(k, parent) + gain * (points(k, i) - points(k, parent));
    }
  }
  const auto variation = [&](const Buffer<double>& values) {
    double sum = 0;
    for (const auto [a, b] : graph_->edges)
      sum += pieces_[a] == pieces_[b] ? std::abs(values[a] - values[b]) : 0;
    return sum;
  };
  return variation(followed) < variation(least.values) ? followed : least.values;
}

bool BridgedTree::inspect(std::span<const double> first, std::span<const double> second,
                          double floor, Audible audible) {
  const std::vector<Edge>& edges = graph_->edges;
  const auto step = [&](Edge edge) {
    const double value = wrap((first[edge.a] - second[edge.a]) - (first[edge.b] - second[edge.b]));
    return audible(edge.a) && audible(edge.b) && !std::isnan(value) ? std::abs(value) : 0;
  };
  context_->spend(steps(12 * path_.size()));
  const JumpDetector detector(
      *graph_, [&](Edge edge) { return audible(edge.a) && audible(edge.b); }, *context_);
  if (detector.empty()) return false;
  const double slope = detector.jump_slope(step, 0);
  const double gap = kGap * detector.usual(step);
  const auto excess_of = [&](Edge edge) {
    const double value = step(edge);
    if (value <= floor) return 0.0;
    return value / std::max({floor, std::min(gap, slope * detector.run(edge)), kCoincident});
  };

  // A jump that divides the points crosses the tree, so most lines need no look at other edges.
  bool news = false;
  for (Node i = 0; i < path_.size() && !news; ++i) {
    const Edge edge{path_.parent[i], i};
    news = edge.a >= 0 && step(edge) > floor && excess_of(edge) > 1;
  }
  if (!news && excess_.empty()) return false;
  context_->spend(steps(20 * std::ssize(edges)));
  excess_.resize(edges.size(), 0);
  steps_.resize(edges.size(), 0);
  news = false;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto excess = static_cast<float>(excess_of(edges[e]));
    if (excess <= 1) continue;
    const auto seen = static_cast<float>(step(edges[e]));
    news = news || (in_tree(edges[e]) && (excess_[e] == 0 || (seen > kTau && steps_[e] <= kTau)));
    excess_[e] = std::max(excess_[e], excess);
    steps_[e] = std::max(steps_[e], seen);
  }
  return news;
}

// A bridge costs two lines. A few points behind a marked edge are not worth that, unless its step
// has been in the way: smooth phases are steep in places too.
std::vector<Node> BridgedTree::bridges_of(const Path& path) const {
  const std::vector<Node> behind = subtree_sizes(path);
  std::vector<Node> children;
  for (std::size_t e = 0; e < excess_.size(); ++e) {
    const auto [a, b] = graph_->edges[e];
    if (excess_[e] == 0 || (path.parent[a] != b && path.parent[b] != a)) continue;
    const Node child = path.parent[a] == b ? a : b;
    if (behind[child] >= kSmallestPiece || steps_[e] > kTau) children.push_back(child);
  }
  return children;
}

bool BridgedTree::reroute() {
  std::vector<Edge> preferred;
  std::vector<std::pair<float, Edge>> marked;
  for (std::size_t e = 0; e < excess_.size(); ++e) {
    if (excess_[e] > 0) {
      marked.emplace_back(excess_[e], graph_->edges[e]);
    } else {
      preferred.push_back(graph_->edges[e]);
    }
  }
  context_->spend(steps(40 * std::ssize(excess_)));
  preferred = strong_first(std::move(preferred), strengths_);
  std::ranges::sort(marked);
  for (const auto& [excess, edge] : marked) preferred.push_back(edge);

  Path detour = recovery_path(graph_->size(), preferred, path_.root());
  std::vector<Node> bridges = bridges_of(detour);
  // Many marked edges that cannot be avoided are no jump: the phase is steep or the points sparse.
  if (std::ssize(bridges) > kMaxBridges) return false;
  if (std::vector<Node> present = bridges_of(path_); present.size() <= bridges.size()) {
    if (std::ranges::is_permutation(present, bridges_)) return false;
    bridges = std::move(present);
  } else {
    follow(std::move(detour));
  }
  bridges_ = std::move(bridges);
  number_pieces();
  return true;
}

bool BridgedTree::add_bridge(Node child) {
  if (std::ssize(bridges_) == kMaxBridges || std::ranges::count(bridges_, child) > 0) return false;
  const std::vector<Edge>& edges = graph_->edges;
  const auto edge = std::ranges::find_if(edges, [&](Edge e) {
    return std::minmax(e.a, e.b) == std::minmax(child, path_.parent[child]);
  });
  excess_.resize(edges.size(), 0);
  steps_.resize(edges.size(), 0);
  excess_[edge - edges.begin()] = steps_[edge - edges.begin()] = 1;
  bridges_.push_back(child);
  number_pieces();
  return true;
}

void BridgedTree::number_pieces() {
  std::ranges::fill(pieces_, 0);
  for (std::size_t b = 0; b < bridges_.size(); ++b) pieces_[bridges_[b]] = b + 1;
  for (const auto [parent, i] : walk_) {
    if (pieces_[i] == 0) pieces_[i] = pieces_[parent];
  }
}

}  // namespace midbf
