#include "recovery/lowrank/sampled_fit.hpp"

#include <cmath>
#include <limits>

#include "recovery/access/sizes.hpp"
#include "recovery/lowrank/misfit.hpp"

namespace midbf {
namespace {

constexpr Index kSmallestBatch = 3;
constexpr Index kLargestBatch = 24;

// In units of the tolerance. They leave room for the truncation that follows.
constexpr double kCoreFloor = 0.05;
constexpr double kPassingRms = 0.6;
constexpr double kPassingWorst = 5;

// The misfit on fresh lines as a function of the rank.
class Decay {
 public:
  explicit Decay(std::vector<double> errors) : errors_(std::move(errors)) {
    const double least = std::ranges::min(errors_);
    while (errors_[elbow_] > 1.25 * least) ++elbow_;
  }

  // The rank beyond which there is little to gain.
  Index elbow() const { return elbow_; }
  double error() const { return errors_[elbow_]; }
  bool overfits() const { return errors_.back() > 2 * error(); }

  // Noise shows as a steep fall and then a long level stretch; a high rank as a slow, steady fall.
  bool is_level(Index lines) const {
    return lines >= 2 * elbow_ + 8 && (elbow_ == 0 || errors_[elbow_ / 2] > 5 * error());
  }

  // The lines that would reach `tolerance` if the error went on falling geometrically. Smooth
  // functions of several variables fall more slowly than that.
  double hoped_lines(Index lines, double tolerance) const {
    const double fall = std::log(errors_[elbow_ / 2] / error());
    if (!(fall > 0)) return std::numeric_limits<double>::infinity();
    return static_cast<double>(lines) * (1 + std::log(error() / tolerance) / fall / 2);
  }

 private:
  std::vector<double> errors_;
  Index elbow_ = 0;
};

// The pivots, and then random lines: at least one, and enough to make a smallest batch.
template <class T>
std::vector<Index> next_batch(const Lines<T>& lines, Side side, std::vector<Index> batch,
                              Index most, Indices candidates, Random& random) {
  batch.resize(std::min(std::ssize(batch), most - 1));
  const Index size = std::ssize(batch);
  const Index wanted = std::max(kSmallestBatch, std::min(most, size + 1 + size / 4));
  const Index pool = candidates.empty() ? lines.size(side) : std::ssize(candidates);
  for (const Index k : random.distinct(lines.count(side) + wanted, pool)) {
    const Index index = candidates.empty() ? k : candidates[k];
    if (std::ssize(batch) == wanted) break;
    if (!lines.has(side, index) && std::ranges::count(batch, index) == 0) batch.push_back(index);
  }
  return batch;
}

[[noreturn]] void refuse_rank(const FitGoal& goal, Index lines, double error) {
  throw Error(Status::kRecovery,
              text("the ", goal.name, " is not of low rank: ", lines,
                   " rows and columns leave a misfit of ", error, " where ", goal.tolerance,
                   " is needed, and it falls too slowly; loosen the tolerance, keep the two point "
                   "sets away from the kernel's singularities, or factorize straight from entries"),
              Cause::kNotLowRank);
}

}  // namespace

template <class T>
Fit<T> fit_by_sampling(const Lines<T>& lines, LineReader read, const FitGoal& goal, Random random,
                       Context& context) {
  const double tolerance = std::max(goal.tolerance, goal.rounding);
  const Cause shortfall = tolerance > goal.tolerance ? Cause::kRounding : Cause::kNone;
  const Index lines_for_limit =
      goal.oversampling > 0 ? goal.oversampling * goal.rank_limit : 2 * goal.rank_limit + 8;
  std::vector<Index> pivots;
  int passes = 0;  // batches in a row that met the tolerance
  int levels = 0;  // batches in a row that showed noise
  int slow = 0;    // batches in a row that showed a rank out of reach
  double last_error = 0;
  double first_error = 0;
  for (Side side = kRows;; side = opposite(side)) {
    const Index count = std::min(lines.count(kRows), lines.count(kColumns));
    Cross<T> cross(lines, lines.counts(), kCoreFloor * tolerance, kEpsilon);
    const Index most = std::clamp(count / 4 + 2, kSmallestBatch + 1, kLargestBatch);
    const std::vector<Index> batch =
        next_batch(lines, side, std::move(pivots), most, goal.candidates[side], random);
    if (batch.empty()) {
      // Every line of this side is known. They are exact once the other side spans them.
      const Misfit rest = measure_misfit(cross, side, lines.indices(side), tolerance, context);
      if (rest.pivots.empty() || rest.largest <= tolerance) return {cross, rest.rms, shortfall};
      pivots = rest.pivots;
      passes = 0;
      if (levels < 2) continue;
      return {cross, rest.rms, Cause::kNoise};
    }
    read(side, batch);

    const Decay decay(misfit_by_rank(cross, side, batch, random));
    levels = decay.is_level(count) && decay.error() < goal.most_noise ? levels + 1 : 0;
    if (decay.overfits() && levels > 0) cross.truncate(decay.elbow());
    Misfit misfit = measure_misfit(cross, side, batch, tolerance, context);
    const double error = std::max(misfit.rms, std::exchange(last_error, misfit.rms));
    const bool passed =
        misfit.rms <= kPassingRms * tolerance && misfit.largest <= kPassingWorst * tolerance;
    passes = passed ? passes + 1 : 0;
    if (passes >= 2 && count >= goal.oversampling * decay.elbow()) return {cross, error, shortfall};

    // Noise is spread evenly, where an unresolved corner stands out.
    if (levels >= 2 && !passed && (goal.uneven_noise || misfit.largest < 30 * misfit.rms)) {
      cross.truncate(std::min(cross.rank(), decay.elbow()));
      return {cross, decay.error(), Cause::kNoise};
    }
    if (goal.rank_limit > 0 && count >= lines_for_limit) {
      if (decay.overfits()) cross.truncate(std::min(cross.rank(), decay.elbow()));
      return {cross, decay.error(), Cause::kRankLimit};
    }
    const bool late = goal.rank_limit == 0 && 4 * count >= goal.line_limit && !passed;
    slow = late && decay.hoped_lines(count, tolerance) > goal.line_limit ? slow + 1 : 0;
    if (slow >= 2 || (late && count >= goal.line_limit)) {
      if (levels == 0) refuse_rank(goal, count, misfit.rms);
      cross.truncate(std::min(cross.rank(), decay.elbow()));
      return {cross, decay.error(), Cause::kNoise};
    }

    first_error = std::max({first_error, misfit.rms, 2 * tolerance});
    const double done =
        std::log(first_error / std::max(misfit.rms, tolerance)) / std::log(first_error / tolerance);
    context.report(std::lerp(goal.progress[0], goal.progress[1], done));
    pivots = std::move(misfit.pivots);
  }
}

Fit<double> fit_given_lines(const Lines<double>& lines, const FitGoal& goal, Random random,
                            Context& context) {
  Both<Index> counts = lines.counts();
  const bool complete = counts == Both<Index>{lines.size(kRows), lines.size(kColumns)} ||
                        std::min(lines.size(kRows), lines.size(kColumns)) == 1;
  for (Index& count : counts) count -= complete ? 0 : std::min(count, 1 + count / 10);
  Cross<double> cross(lines, counts, 1e-3 * goal.tolerance, kEpsilon);
  if (complete) return {cross, 0, Cause::kNone};
  // The first line fixes the gauge, so it checks nothing.
  if (std::ranges::min(counts) == 0) return {cross, 1 / kTwoPi, Cause::kTooFewLines};

  Index rank = 0;
  bool overfits = true;
  const auto held_out = [&](Side side) { return lines.indices(side).subspan(counts[side]); };
  for (const Side side : kSides) {
    const Decay decay(misfit_by_rank(cross, side, held_out(side), random));
    rank = std::max(rank, decay.elbow());
    overfits = overfits && decay.overfits();
  }
  if (overfits) cross.truncate(rank);
  double error = 0;
  for (const Side side : kSides) {
    error = std::max(error, measure_misfit(cross, side, held_out(side), 0, context).rms);
  }
  return {cross, error, error > goal.tolerance ? Cause::kTooFewLines : Cause::kNone};
}

template Fit<double> fit_by_sampling(const Lines<double>&, LineReader, const FitGoal&, Random,
                                     Context&);
template Fit<Complex> fit_by_sampling(const Lines<Complex>&, LineReader, const FitGoal&, Random,
                                      Context&);

}  // namespace midbf
