#include "recovery/factor/pieces.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "geometry/delaunay.hpp"
#include "recovery/access/lines.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/unwrap/jumps.hpp"

namespace midbf {
namespace {

constexpr Index kMaxPieces = 64;        // more mean rough factors, which splitting does not mend
constexpr Index kLeadingFactors = 12;   // the later ones of a smooth phase are steep in places
constexpr Index kSampledPoints = 8192;  // enough to show a piece with a hundredth of the points

constexpr auto kAnyEdge = [](Edge /*edge*/) { return true; };

// The slopes of the factors along the edges of a graph on the points `live`.
class Slopes {
 public:
  Slopes(const Graph& graph, const Factors& factors, Indices live, Context& context)
      : detector_(graph, kAnyEdge, context),
        factors_(factors),
        live_(live),
        phases_(std::min(factors.phase.rows(), kLeadingFactors)),
        amplitudes_(std::min(factors.amplitude.rows(), kLeadingFactors)) {
    context.spend(steps((4 + phases_ + amplitudes_) * std::ssize(graph.edges)));
    for (Index k = 0; k < phases_ + amplitudes_; ++k) {
      // To change by its own size across the whole point set is no jump for a factor.
      const double size = detector_.usual([&](Edge edge) { return size_of(value(k, edge.a)); });
      const double slope = detector_.jump_slope([&](Edge edge) { return step(k, edge); }, size);
      inverses_.push_back(1 / (slope + kNegligible * kNegligible));
    }
  }

  // The steepest factor's slope, in units of its least jump. It is never 0.
  float operator()(Edge edge) const {
    double steepest = 0;
    const Both<Index> ends{live_[edge.a], live_[edge.b]};
    for (Index k = 0; k < phases_; ++k) {
      const double change = factors_.phase(k, ends[0]) - factors_.phase(k, ends[1]);
      steepest = std::max(steepest, std::abs(change) * inverses_[k]);
    }
    for (Index k = phases_; k < phases_ + amplitudes_; ++k) {
      steepest = std::max(steepest, step(k, edge) * inverses_[k]);
    }
    return static_cast<float>(std::clamp(steepest / detector_.run(edge), kEpsilon, 1 / kEpsilon));
  }

 private:
  Complex value(Index k, Node node) const {
    return k < phases_ ? factors_.phase(k, live_[node])
                       : factors_.amplitude(k - phases_, live_[node]);
  }
  static double size_of(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }
  double step(Index k, Edge edge) const { return size_of(value(k, edge.a) - value(k, edge.b)); }

  JumpDetector detector_;
  const Factors& factors_;
  Indices live_;
  Index phases_;
  Index amplitudes_;
  std::vector<double> inverses_;
};

// A watershed: regions grow along edges in order of slope, and two of them stay apart if they
// first meet at an edge that is much steeper than those by which its ends were reached.
DisjointSets flood(const Graph& graph, const std::vector<float>& slopes) {
  DisjointSets regions(graph.size());
  std::vector<float> beside(graph.size(), 0);
  std::vector<bool> apart(graph.size(), false);
  const auto join = [&](Index e) {
    const auto [a, b] = graph.edges[e];
    beside[a] = std::max(beside[a], slopes[e]);
    beside[b] = std::max(beside[b], slopes[e]);
    const bool either = apart[regions.find(a)] || apart[regions.find(b)];
    regions.join(a, b);
    apart[regions.find(a)] = either;
  };
  std::vector<Index> steep;
  for (Index e = 0; e < std::ssize(slopes); ++e) {
    if (slopes[e] > 1) {
      steep.push_back(e);
    } else {
      join(e);
    }
  }
  std::ranges::stable_sort(steep, {}, [&](Index e) { return slopes[e]; });
  for (const Index e : steep) {
    const auto [a, b] = graph.edges[e];
    const Both<Node> ends{regions.find(a), regions.find(b)};
    if (ends[0] == ends[1] || (apart[ends[0]] && apart[ends[1]])) continue;
    // A point by itself has no slope beside it, so it must stand out further.
    const bool lone = beside[a] == 0 || beside[b] == 0;
    const float near = std::max(beside[a], beside[b]);
    if (near > 0 && slopes[e] > (lone ? kSteep : 1) * kSteep * near) {
      apart[ends[0]] = apart[ends[1]] = true;
    } else {
      join(e);
    }
  }
  return regions;
}

// The watershed also cuts where a smooth factor is steep. This joins regions again unless the edges
// between them are, on the whole, much steeper than all others at their ends.
void join_soft_borders(const Graph& graph, const std::vector<float>& slopes, DisjointSets& regions,
                       Context& context) {
  std::vector<float> beside(graph.size(), 0);
  std::vector<Index> cut = all_indices(std::ssize(slopes));
  for (bool joined = true; joined;) {
    context.poll();
    context.spend(steps(8 * std::ssize(cut)));
    for (const Index e : std::exchange(cut, {})) {
      const auto [a, b] = graph.edges[e];
      if (regions.find(a) != regions.find(b)) {
        cut.push_back(e);
        continue;
      }
      for (const Node end : {a, b}) beside[end] = std::max(beside[end], slopes[e]);
    }
    std::map<Edge, double> sharpness;  // of each border: the sum of its edges' logarithmic margins
    for (const Index e : cut) {
      const auto [a, b] = graph.edges[e];
      const Both<Node> ends{regions.find(a), regions.find(b)};
      const double near = std::max(beside[a], beside[b]);
      sharpness[{std::ranges::min(ends), std::ranges::max(ends)}] +=
          std::log(slopes[e] / std::max(kSteep * near, 1.0));
    }
    joined = false;
    for (const auto& [border, margin] : sharpness) {
      if (margin < 0) joined = regions.join(border.a, border.b) || joined;
    }
  }
}

// The piece of each point of the graph.
std::vector<std::int32_t> label(const Graph& graph, const Factors& factors, Indices points,
                                Context& context) {
  constexpr double kBytesPerEdge = 24;
  std::vector<std::int32_t> pieces(graph.size(), 0);
  if (graph.edges.empty()) return pieces;
  const Reservation memory(context.budget(),
                           kBytesPerEdge * static_cast<double>(graph.edges.size()),
                           "the search for jumps");
  const Slopes slope(graph, factors, points, context);
  std::vector<float> slopes(graph.edges.size());
  for_chunks(context, std::ssize(slopes), [&](Index first, Index count) {
    for (Index e = first; e < first + count; ++e) slopes[e] = slope(graph.edges[e]);
  });
  if (std::ranges::none_of(slopes, [](float value) { return value > 1; })) return pieces;

  DisjointSets regions = flood(graph, slopes);
  join_soft_borders(graph, slopes, regions, context);
  std::int32_t count = 0;
  for (Node i = 0; i < graph.size(); ++i) {
    const Node first = regions.find(i);
    pieces[i] = first == i ? count++ : pieces[first];
  }

  if (count > kMaxPieces) std::ranges::fill(pieces, 0);
  return pieces;
}

// Joining scattered points costs more than the rest of recovery, so a sample is tried first.
bool sample_jumps(const Matrix<double>& points, const Factors& factors, Indices live,
                  Context& context) {
  std::vector<Index> sample = Random(0).distinct(kSampledPoints, std::ssize(live));
  for (Index& k : sample) k = live[k];
  const Graph graph =
      neighbour_graph(select_columns(points.view(), sample), Scattered::kNearest, context);
  return std::ranges::max(label(graph, factors, sample, context)) > 0;
}

}  // namespace

void find_pieces(const Points& points, const Graph* planned, Factors& factors, Context& context) {
  if (factors.phase.rows() + factors.amplitude.rows() == 0) return;
  if (std::ranges::max(factors.pieces) > 0) return;
  std::vector<Index> live;
  for (Index i = 0; i < points.size(); ++i) {
    if (factors.scales[i] != 0.0) live.push_back(i);
  }
  if (live.size() < 2) return;

  Graph own;
  if (planned == nullptr) own = neighbour_graph(points.normalized(), Scattered::kNone, context);
  const Graph* chosen = planned != nullptr ? planned : &own;
  if (!chosen->regular) {
    if (std::ssize(live) > 2 * kSampledPoints &&
        !sample_jumps(chosen->points, factors, live, context))
      return;
    // The long edges of a triangulation would slip across a jump.
    if (planned == nullptr || planned->size() <= kMaxTriangulated) {
      own = neighbour_graph(chosen->points, Scattered::kNearest, context);
      chosen = &own;
    }
  }
  const Graph& graph = *chosen;
  const std::vector<std::int32_t> pieces =
      std::ssize(live) == graph.size() ? label(graph, factors, live, context)
                                       : label(contract(graph, live), factors, live, context);
  for (std::size_t k = 0; k < live.size(); ++k) factors.pieces[live[k]] = pieces[k];
}

}  // namespace midbf
