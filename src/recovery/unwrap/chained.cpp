// Chained unwrapping, which works however fast each line turns.
//
// Two nearby rows differ by a slowly varying function, so a row is unwrapped against a prediction:
// the nearest finished row, corrected if need be by the cross approximation. It is accepted if all
// its steps are then below tau and it agrees with every finished column. Otherwise a row in between
// comes first. Columns are treated alike.
//
// Next to a finished parent in the tree a line is accepted regardless, and the step across a bridge
// is found by unwrapping the difference of the two lines at its ends. All three ways sum the same
// wrapped mixed differences over both trees, which is why rows and columns agree.
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "linalg/blas.hpp"
#include "recovery/access/work.hpp"
#include "recovery/lowrank/cross.hpp"
#include "recovery/unwrap/bridged_tree.hpp"
#include "recovery/unwrap/tau.hpp"
#include "recovery/unwrap/unwrapper.hpp"

namespace midbf {
namespace {

// Lines on one side that may be spent beside those that the fit asks for: read only to reach
// others, or unwrapped again. It is about what the largest fits read.
constexpr Index kSpareLines = 192;
// Lines on one side that may be accepted in spite of rough steps: one at each bridge, and some
// more.
constexpr Index kMaxForced = 48;
// Nearer to half a turn, a step and its alias are too much alike.
constexpr double kMaxRaisedTau = 0.4;
// On a grid a long step can alias to a small one, which shows as a disagreement. Each brings lines
// three times closer to the finished ones, so after these few they are neighbours.
constexpr Index kMaxDisagreements = 7;

// In units of the noise floor: where noise cannot pass for a rough step, for a whole turn between
// a row and a column, and for a jump.
constexpr double kAudible = 2;
constexpr double kClear = 10;
constexpr double kQuiet = kClear * kClear;

// Of the largest singular value. A prediction need only be right to a fraction of a turn, and
// smaller ones would amplify noise.
constexpr double kPredictionFloor = 1e-4;

[[noreturn]] void refuse(const char* evidence) {
  throw Error(Status::kRecovery,
              text("the phase cannot be unwrapped: ", evidence,
                   "; the points are too sparse for it, or the kernel has no single phase. Give "
                   "the phase itself, use denser points, or factorize straight from entries"),
              Cause::kUndersampled);
}

class Chain final : public Unwrapper {
 public:
  Chain(WrappedKernel& kernel, Context& context)
      : kernel_(kernel),
        context_(context),
        trees_{
            BridgedTree(kernel.graph(kRows), kernel.path(kRows), kernel.strengths(kRows), context),
            BridgedTree(kernel.graph(kColumns), kernel.path(kColumns), kernel.strengths(kColumns),
                        context)},
        done_(kernel.sizes(), context.budget()),
        tau_(context.options().jump_threshold > 0 ? context.options().jump_threshold : kTau) {
    for (const Side side : kSides) survey(side);
  }

  const Lines<double>& lines() const override { return done_; }

  void start() override {
    for (const Side side : kSides) {
      done_.add(side, kernel_.root(side), kernel_.phases().take(side, kernel_.root(side)));
      measure_bridges(side);
    }
    // In turns, so that each side's lines check the other's.
    const auto count = [&](Side side) { return std::ssize(kernel_.fetched(side)); };
    for (Index k = 0; k < std::max(count(kRows), count(kColumns)); ++k) {
      for (const Side side : kSides) {
        if (k < count(side)) reach(side, kernel_.fetched(side)[k]);
      }
    }
  }

  void read(Side side, Indices indices) override {
    kernel_.fetch(side, indices);
    std::vector<Index> order(indices.begin(), indices.end());
    std::ranges::stable_sort(
        order, {}, [&](Index i) { return trees_[side].graph().distance(i, kernel_.root(side)); });
    for (const Index i : order) reach(side, i);
  }

 private:
  // The root's neighbours cannot alias. They show jumps and gaps, and hopeless kernels.
  void survey(Side side) {
    const Graph& graph = trees_[side].graph();
    const Index root = kernel_.root(side);
    const std::vector<Index> near = trees_[side].around_root();
    kernel_.fetch(side, near);
    BridgedTree& tree = trees_[opposite(side)];
    bool wild = !near.empty() && std::min(graph.size(), tree.path().size()) > kMaxForced;
    bool jumps = false;
    // Half of the steps of a random phase are rough, and a line is wild at half of that.
    for (const Index i : near) {
      wild = wild &&
             4 * tree.unwrap(known(side, i), known(side, root), {}, kTau, audible(side, i, root))
                         .rough >
                 tree.path().size();
      const double harmless = tau_ * graph.distance(i, root);  // even across the whole point set
      jumps = tree.inspect(known(side, i), known(side, root), harmless,
                           audible(side, i, root, kQuiet)) ||
              jumps;
    }
    if (wild) refuse("neighbouring lines differ wildly");
    if (jumps) tree.reroute();
  }

  // Where both of two lines are `margin` times above the noise.
  Audible audible(Side side, Index i, Index j, double margin = kAudible) const {
    if (kernel_.floor() == 0) return {};
    const double weaker = std::min(kernel_.strengths(side)[i], kernel_.strengths(side)[j]);
    return {kernel_.strengths(opposite(side)), margin * kernel_.floor() / weaker};
  }

  const Buffer<double>& known(Side side, Index i) {
    return done_.has(side, i) ? done_.line(side, i) : kernel_.phases().line(side, i);
  }

  void measure_bridges(Side side) {
    bridge_steps_[side].clear();
    for (const Index child : trees_[side].bridges()) {
      const Both<Index> ends{trees_[side].path().parent[child], child};
      kernel_.fetch(side, ends);
      Buffer<double> difference = known(side, ends[1]);
      const Buffer<double>& first = known(side, ends[0]);
      for (std::size_t j = 0; j < first.size(); ++j) difference[j] -= first[j];
      bridge_steps_[side].push_back(trees_[opposite(side)].unwrap_alone(difference));
    }
  }

  void reach(Side side, Index goal) {
    for (std::vector<Index> waiting{goal}; !waiting.empty();) {
      context_.poll();
      const Index i = waiting.back();
      const std::optional<Index> base = nearest_finished(side, i);
      if (done_.has(side, i) || (base && extend(side, i, *base))) {
        waiting.pop_back();
        continue;
      }
      std::optional<Index> next = base ? trees_[side].between(*base, i) : std::nullopt;
      if (!next || done_.has(side, *next) || std::ranges::count(waiting, *next) > 0) {
        next = trees_[side].towards_root(i, done_.indices(side));
      }
      if (!next) {
        force(side, i);
        waiting.pop_back();
        continue;
      }
      if (!kernel_.phases().has(side, *next) && ++helpers_[side] > kSpareLines) {
        refuse("too many lines are needed to get from one to another");
      }
      waiting.push_back(*next);
    }
  }

  std::optional<Index> nearest_finished(Side side, Index i) const {
    const BridgedTree& tree = trees_[side];
    std::optional<Index> best;
    for (const Index j : done_.indices(side)) {
      if (tree.piece(j) != tree.piece(i)) continue;
      // A weaker line has no phase at points where this one has.
      if (kernel_.floor() > 0 && kernel_.strengths(side)[j] < kernel_.strengths(side)[i] / kAudible)
        continue;
      if (!best || tree.graph().distance(i, j) < tree.graph().distance(i, *best)) best = j;
    }
    return best;
  }

  // Tries to finish line i from the finished line `base`.
  bool extend(Side side, Index i, Index base) {
    if (trees_[side].graph().distance(i, base) > 2 / std::pow(3, disagreements_)) return false;
    kernel_.fetch(side, {&i, 1});
    const auto accept = [&](std::span<const double> predicted) {
      Trial trial = attempt(side, i, base, predicted, 0);
      if (trial.rough > 0 || !agrees(side, i, base, trial)) return false;
      finish(side, i, std::move(trial));
      return true;
    };
    // The prediction stands in for entries below the noise, so with noise the better one is first.
    const bool noisy = kernel_.floor() > 0;
    if (noisy && accept(extrapolate(side, i, base))) return true;
    if (accept(done_.line(side, base))) return true;
    if (!noisy && accept(extrapolate(side, i, base))) return true;
    BridgedTree& tree = trees_[opposite(side)];
    if (tree.inspect(known(side, i), known(side, base), tau_ / 2, audible(side, i, base, kQuiet)) &&
        tree.reroute())
      restart();
    return false;
  }

  // Finishes a line whose parent is finished.
  void force(Side side, Index i) {
    kernel_.fetch(side, {&i, 1});
    const Index parent = trees_[side].path().parent[i];
    Buffer<double> predicted = done_.line(side, parent);
    if (const Index piece = trees_[side].piece(i); piece != trees_[side].piece(parent)) {
      std::ranges::transform(predicted, bridge_steps_[side][piece - 1], predicted.begin(),
                             std::plus());
    }
    Trial trial = attempt(side, i, parent, predicted, kMaxPoints);
    if (!agrees(side, i, parent, trial)) {
      // A crossing line has aliased at this edge. That may be the edge's fault or the line's.
      trees_[side].add_bridge(static_cast<Node>(i));
      if (++disagreements_ == kMaxDisagreements) refuse("rows and columns disagree");
      restart();
    }
    if (trial.rough > 0 && ++forced_[side] > kMaxForced) refuse("it jumps at too many points");
    // The paper's raising of tau: even neighbours are that far apart.
    if (trial.largest < kMaxRaisedTau) tau_ = std::max(tau_, trial.largest + kTauStep);
    finish(side, i, std::move(trial));
  }

  Trial attempt(Side side, Index i, Index base, std::span<const double> predicted,
                Index most_rough) {
    std::vector<double> steps;
    for (const Buffer<double>& bridge : bridge_steps_[opposite(side)]) steps.push_back(bridge[i]);
    return trees_[opposite(side)].unwrap(known(side, i), predicted, steps, tau_,
                                         audible(side, i, base), most_rough);
  }

  // Line `base`, plus the change from there to line i that the finished lines imply.
  Buffer<double> extrapolate(Side side, Index i, Index base) {
    context_.spend(svd_work(std::min(done_.count(kRows), done_.count(kColumns))) +
                   steps(done_.length(side) * done_.count(side) / 2));
    const Cross<double> cross(done_, done_.counts(), 0, kPredictionFloor);
    const Matrix<double> both = cross.weights(side, Both<Index>{i, base});
    Matrix<double> change(both.rows(), 1);
    for (Index k = 0; k < both.rows(); ++k) change(k, 0) = both(k, 0) - both(k, 1);
    Buffer<double> predicted = done_.line(side, base);
    for_chunks(context_, std::ssize(predicted), [&](Index first, Index count) {
      done_.stream(side, both.rows(), first, count, [&](Index offset, View<const double> block) {
        gemm(Op::kNone, block, Op::kNone, change,
             View<double>{&predicted[first + offset], block.rows, 1, block.rows}, 1, 1);
      });
    });
    return predicted;
  }

  bool agrees(Side side, Index i, Index base, const Trial& trial) {
    const Audible clear = audible(side, i, base, kClear);
    const Buffer<double>& wrapped = known(side, i);
    return std::ranges::all_of(done_.indices(opposite(side)), [&](Index j) {
      return std::isnan(wrapped[j]) || !clear(j) ||
             std::abs(trial.values[j] - done_.line(opposite(side), j)[i]) < 0.5;
    });
  }

  void finish(Side side, Index i, Trial trial) {
    kernel_.phases().take(side, i);
    done_.add(side, i, std::move(trial.values));
  }

  [[noreturn]] void restart() {
    withdrawn_ += done_.count(kRows) + done_.count(kColumns);
    if (withdrawn_ > 2 * kSpareLines) refuse("it jumps at too many points");
    for (const Side side : kSides) {
      while (done_.count(side) > 0) {
        const Index i = done_.indices(side).back();
        kernel_.phases().add(side, i, done_.take(side, i));
      }
    }
    forced_ = {};
    throw Restart();
  }

  WrappedKernel& kernel_;
  Context& context_;
  Both<BridgedTree> trees_;
  Both<std::vector<Buffer<double>>> bridge_steps_;  // for each bridge, in each line that crosses it
  Lines<double> done_;
  double tau_;
  Both<Index> helpers_{};
  Both<Index> forced_{};
  Index withdrawn_ = 0;
  Index disagreements_ = 0;
};

}  // namespace

std::unique_ptr<Unwrapper> make_chained_unwrapper(WrappedKernel& kernel, Context& context) {
  return std::make_unique<Chain>(kernel, context);
}

}  // namespace midbf
