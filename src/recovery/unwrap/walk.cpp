#include "recovery/unwrap/walk.hpp"

#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/turns.hpp"
#include "recovery/access/work.hpp"
#include "recovery/unwrap/tau.hpp"
#include "recovery/unwrap/unwrapper.hpp"

namespace midbf {

Walk::Walk(Path path, int order) : path_(std::move(path)), order_(order), depths_(path_.size(), 0) {
  for (const Node i : std::span(path_.order).subspan(1)) {
    depths_[i] = std::min(depths_[path_.parent[i]] + 1, order_);
  }
}

double Walk::extrapolate(std::span<const double> values, Node point, int depth) const {
  const Node first = path_.parent[point];
  if (depth <= 1) return values[first];
  const Node second = path_.parent[first];
  if (depth == 2) return 2 * values[first] - values[second];
  return 3 * (values[first] - values[second]) + values[path_.parent[second]];
}

Index Walk::detect_jumps(std::span<const double> wrapped, double tau) {
  std::vector<double> values(wrapped.begin(), wrapped.end());
  Index jumps = 0;
  for (const Node i : std::span(path_.order).subspan(1)) {
    const int depth = std::min(depths_[path_.parent[i]] + 1, order_);
    const double difference = values[i] - extrapolate(values, i, depth);
    const bool jump = depths_[i] == 0 || (depth == order_ && std::abs(wrap(difference)) >= tau);
    values[i] -= std::rint(jump ? values[i] - extrapolate(values, i, 1) : difference);
    depths_[i] = jump ? 0 : depth;
    jumps += jump ? 1 : 0;
  }
  return jumps;
}

std::vector<Index> Walk::seeds() const {
  std::vector<Index> seeds;
  for (const Node i : path_.order) {
    if (depths_[i] < order_) seeds.push_back(i);
  }
  return seeds;
}

void Walk::unwrap(std::span<double> values, Indices known) const {
  for (const Node i : std::span(path_.order).subspan(1)) {
    if (depths_[i] < order_ && std::ranges::count(known, i) > 0) continue;
    values[i] -= std::rint(values[i] - extrapolate(values, i, depths_[i]));
  }
}

namespace {

constexpr Index kMaxJumps = 16;          // each costs up to three lines
constexpr double kEqualSpacing = 1.001;  // allows for points that were made in single precision

// The points from left to right, if they are equally spaced on a line.
Path uniform_line(const Graph& graph, Side side) {
  const auto unequal = [&] {
    return graph.length(graph.edges.back()) > kEqualSpacing * graph.length(graph.edges.front());
  };
  require(graph.size() < 2 || (graph.points.rows() == 1 && !unequal()),
          "third-order unwrapping needs equally spaced points in one dimension, with none masked "
          "in between, and the ",
          line_name(side), " points are not; choose another unwrapping");
  const std::span<const double> positions = graph.points.values();
  return recovery_path(graph.size(), graph.edges,
                       std::ranges::min_element(positions) - positions.begin());
}

// RecoveryMatrix2 (Algorithm 6) or RecoveryMatrix1 (Algorithm 3). The lines through the seeds come
// first, and every other line starts from its crossings with them.
class WalkUnwrapper final : public Unwrapper {
 public:
  WalkUnwrapper(WrappedKernel& kernel, Context& context)
      : kernel_(kernel),
        context_(context),
        phi_(kernel.sizes(), context.budget()),
        psi_(kernel.sizes(), context.budget()) {}

  const Lines<double>& lines() const override { return psi_; }

  void start() override {
    for (const Side side : kSides) {
      const double power = kernel_.reading().squared ? 2 : 1;
      for (const Complex z : kernel_.scales()[side]) gauge_[side].push_back(power * turns_of(z));
    }
    for (const Side side : kSides) walks_.push_back(partition(side));
    const Both<std::vector<Index>> seeds{walks_[kRows].seeds(), walks_[kColumns].seeds()};
    for (const Side side : kSides) kernel_.fetch(side, seeds[side]);
    for (const Index i : seeds[kRows]) {
      if (walks_[kRows].begins_piece(i)) keep(kRows, i);
    }
    for (const Side side : {kColumns, kRows}) {
      for (const Index i : seeds[side]) keep(side, i);
    }
    for (const Side side : kSides) keep(side, kernel_.root(side));
    for (const Side side : kSides) {
      for (const Index i : phi_.indices(side)) publish(side, i, phi_.line(side, i));
    }
    for (const Side side : kSides)
      read(side, std::vector<Index>(kernel_.fetched(side).begin(), kernel_.fetched(side).end()));
  }

  void read(Side side, Indices indices) override {
    kernel_.fetch(side, indices);
    for (const Index i : indices) {
      if (!psi_.has(side, i)) publish(side, i, unwrap(side, i));
    }
  }

 private:
  // A line of the phase itself, modulo 1.
  Buffer<double> wrapped(Side side, Index i) {
    kernel_.fetch(side, {&i, 1});
    Buffer<double> values = kernel_.phases().line(side, i);
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double rest = std::isnan(values[j]) ? 0 : values[j];
      values[j] = wrap(rest + gauge_[side][i] + gauge_[opposite(side)][j]);
    }
    return values;
  }

  // Finds a side's jumps in the root line and in a random one, because a jump may vanish in either.
  // While there are too many, tau is raised.
  Walk partition(Side side) {
    const bool third = context_.options().unwrapping == Unwrapping::kThirdOrder;
    const Walk smooth(third ? uniform_line(kernel_.graph(side), side) : kernel_.path(side),
                      third ? 3 : 1);
    const Side other = opposite(side);
    const Index drawn = context_.random(Stage::kPlan).stream(side).below(psi_.size(other));
    const Both<Buffer<double>> probes{wrapped(other, kernel_.root(other)), wrapped(other, drawn)};
    double tau = context_.options().jump_threshold;
    if (tau == 0) tau = third ? kThirdOrderTau : kTau;
    for (;; tau += kTauStep) {
      context_.poll();
      context_.spend(steps(10 * psi_.size(side)));
      Walk walk = smooth;
      walk.detect_jumps(probes[0], tau);
      if (walk.detect_jumps(probes[1], tau) <= kMaxJumps) return walk;
    }
  }

  Buffer<double> unwrap(Side side, Index i) {
    context_.poll();
    context_.spend(steps(8 * psi_.length(side)));
    Buffer<double> values = wrapped(side, i);
    const Indices known = phi_.indices(opposite(side));
    for (const Index j : known) values[j] += std::rint(phi_.line(opposite(side), j)[i] - values[j]);
    walks_[opposite(side)].unwrap(values, known);
    return values;
  }

  void keep(Side side, Index i) {
    if (!phi_.has(side, i)) phi_.add(side, i, unwrap(side, i));
  }

  // Fixes the gauge of a line, and checks its crossings. The lemmas promise that they agree only if
  // tau is small and bounds the differences in every line.
  void publish(Side side, Index i, Buffer<double> values) {
    const Side other = opposite(side);
    const Buffer<double>& along = phi_.line(side, kernel_.root(side));
    const double shift = phi_.line(other, kernel_.root(other))[i] - along[kernel_.root(other)];
    for (std::size_t j = 0; j < values.size(); ++j) values[j] -= along[j] + shift;
    for (const Index j : psi_.indices(other)) {
      if (std::abs(values[j] - psi_.line(other, j)[i]) < 0.5) continue;
      throw Error(Status::kRecovery,
                  "an unwrapped row and column disagree where they cross: the phase turns too fast "
                  "between neighbours for this unwrapping; use the chained one",
                  Cause::kUndersampled);
    }
    kernel_.phases().take(side, i);
    psi_.add(side, i, std::move(values));
  }

  WrappedKernel& kernel_;
  Context& context_;
  Both<std::vector<double>> gauge_;
  std::vector<Walk> walks_;
  Lines<double> phi_;  // the lines through the seeds and the roots
  Lines<double> psi_;
};

}  // namespace

std::unique_ptr<Unwrapper> make_walk_unwrapper(WrappedKernel& kernel, Context& context) {
  return std::make_unique<WalkUnwrapper>(kernel, context);
}

}  // namespace midbf
