#include "recovery/lowrank/sampled_fit.hpp"

#include <cmath>
#include <limits>
#include <memory>

#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "linalg/randomized_svd.hpp"
#include "recovery/access/batches.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/lowrank/misfit.hpp"

namespace midbf {
namespace {

constexpr Index kSmallestBatch = 3;  // fewer lines would too often pass by luck
// One in so many is a small part: a batch of the lines so far, the random lines of a batch, and the
// lines that show whether the limit on lines will do.
constexpr Index kSmallPart = 4;

// In units of the tolerance: smaller singular values of the core would only amplify rounding.
constexpr double kCoreFloor = 0.05;

// Of the misfit between two ranks. It is level within the scatter of a few lines, and has fallen
// steeply if it does so over half of the ranks.
constexpr double kLevel = 1.25;
constexpr double kSteepFall = 5;

// One in so many given lines is kept out to measure the error, which leaves the fit nearly all.
constexpr Index kHeldOut = 10;

// So many lines leave a long enough stretch beyond a rank to see what the misfit does there.
Index lines_for_rank(Index rank) { return 2 * rank + 8; }

// The misfit on fresh lines as a function of the rank.
class Decay {
 public:
  explicit Decay(std::vector<double> errors) : errors_(std::move(errors)) {
    const double least = std::ranges::min(errors_);
    while (errors_[elbow_] > kLevel * least) ++elbow_;
  }

  // The rank beyond which there is little to gain.
  Index elbow() const { return elbow_; }
  double error() const { return errors_[elbow_]; }
  bool overfits() const { return errors_.back() > 2 * error(); }

  // Noise shows as a steep fall and then a long level stretch; a high rank as a slow, steady fall.
  bool is_level(Index lines) const {
    return lines >= lines_for_rank(elbow_) &&
           (elbow_ == 0 || errors_[elbow_ / 2] > kSteepFall * error());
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

template <class T>
std::vector<Index> draw_lines(const Lines<T>& lines, Side side, Index count, const FitGoal& goal,
                              Random& random) {
  const Indices pool = goal.candidates[side];
  if (pool.empty()) return random.distinct(count, lines.size(side));
  std::vector<Index> drawn = random.distinct(count, std::ssize(pool));
  for (Index& k : drawn) k = pool[k];
  return drawn;
}

// The pivots, and then random lines: at least one, and enough to make a smallest batch.
template <class T>
std::vector<Index> next_batch(const Lines<T>& lines, Side side, std::vector<Index> batch,
                              Index most, const FitGoal& goal, Random& random) {
  batch.resize(std::min<Index>(std::ssize(batch), most - 1));
  const Index size = std::ssize(batch);
  const Index wanted = std::max(kSmallestBatch, std::min(most, size + 1 + size / kSmallPart));
  for (const Index index : draw_lines(lines, side, lines.count(side) + wanted, goal, random)) {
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
                   "sets away from the kernel's singularities, or factorize from entries with the "
                   "method left to the library"),
              Cause::kNotLowRank);
}

template <class T>
Fit<T> fit_of(const Cross<T>& cross, double error, Cause cause) {
  const Lines<T>& lines = cross.lines();
  const auto factor =
      [&lines, projections = Both<Matrix<T>>{cross.projection(kRows), cross.projection(kColumns)}](
          Side side, Index first, View<T> out) {
        lines.stream(opposite(side), projections[side].columns(), first, out.columns,
                     [&](Index offset, View<const T> block) {
                       gemm(Op::kNone, projections[side], Op::kTranspose, block,
                            out.column_range(offset, block.rows));
                     });
      };
  return {{lines.size(kRows), lines.size(kColumns)}, cross.values(), factor, error, 0, cause};
}

// A misfit that levels off may come from noise or from a few odd entries. Noise gives every block
// full rank, whereas a small random block holds too few odd entries for that.
template <class T>
Fit<T> noisy_fit(const Cross<T>& cross, double error, const FitGoal& goal, Random& random) {
  const Lines<T>& lines = cross.lines();
  const std::vector<Index> columns = draw_lines(lines, kColumns, lines.count(kRows), goal, random);
  const std::vector<double> values = svd(lines.gather(kRows, lines.count(kRows), columns)).values;
  Fit<T> fit = fit_of(cross, error, Cause::kNoise);
  // The rank is below half the number of lines, and the very last values are small by chance.
  fit.noise = values[3 * values.size() / 4] / std::sqrt(values.size());
  return fit;
}

// The paper's fit: randomizedSVD from rq random rows and columns. Compression truncates it to r.
template <class T>
Fit<T> fit_fixed_rank(const Lines<T>& lines, LineReader read, const FitGoal& goal, Random random,
                      Context& context) {
  const Index count = goal.oversampling * goal.rank_limit;
  const Both<Index> sizes{lines.size(kRows), lines.size(kColumns)};
  const Index numbers = count * (sizes[kRows] + sizes[kColumns]);
  const Reservation memory(context.budget(), 3.0 * sizeof(T) * static_cast<double>(numbers),
                           "the randomized SVD");
  context.spend(kWorkOf<T> * (steps(numbers * (6 + count / 2)) + 3 * svd_work(count)));
  const auto source = [&](Side side, Indices indices) {
    std::vector<Index> unread;
    for (const Index i : indices) {
      if (!lines.has(side, i) && std::ranges::count(unread, i) == 0) unread.push_back(i);
    }
    read(side, unread);
    Matrix<T> result(lines.length(side), std::ssize(indices), Unset{});
    for (Index k = 0; k < result.columns(); ++k) {
      std::ranges::copy(lines.line(side, indices[k]), &result(0, k));
    }
    context.poll();
    return result;
  };
  const Both<std::vector<Index>> samples{draw_lines(lines, kRows, count, goal, random),
                                         draw_lines(lines, kColumns, count, goal, random)};
  Svd<T> parts = randomized_svd<T>(source, {samples[kRows], samples[kColumns]}, count, random);
  const auto vectors = std::make_shared<const Both<Matrix<T>>>(
      Both<Matrix<T>>{std::move(parts.left), std::move(parts.right)});
  const auto factor = [vectors](Side side, Index first, View<T> out) {
    for (Index i = 0; i < out.columns; ++i) {
      for (Index k = 0; k < out.rows; ++k) out(k, i) = (*vectors)[side](first + i, k);
    }
  };
  // With no line to spare, nothing shows that r was enough.
  const Cause cause = goal.oversampling == 1 ? Cause::kRankLimit : Cause::kNone;
  return {sizes, std::move(parts.values), factor, goal.rounding, 0, cause};
}

}  // namespace

template <class T>
Fit<T> fit_by_sampling(const Lines<T>& lines, LineReader read, const FitGoal& goal, Random random,
                       Context& context) {
  // No option lifts the limit on lines. Algorithm 1 reads up to 3rq columns.
  const Index r = std::min(goal.rank_limit, goal.line_limit);
  const Index q = std::min(goal.oversampling, goal.line_limit);
  if (r * q > 0 && 3 * r * q <= goal.line_limit) {
    return fit_fixed_rank(lines, read, goal, random, context);
  }
  const bool rank_limited = r > 0 && lines_for_rank(r) <= goal.line_limit;
  const auto oversampled = [&](Index rank) { return std::min(q * rank, goal.line_limit); };
  const double tolerance = std::max(goal.tolerance, goal.rounding);
  const double passing = kStepShare * tolerance;
  const Cause shortfall = tolerance > goal.tolerance ? Cause::kRounding : Cause::kNone;
  std::vector<Index> pivots;
  int passes = 0;  // batches in a row that met the tolerance
  int levels = 0;  // batches in a row that showed noise
  int slow = 0;    // batches in a row that showed a rank out of reach
  Both<Index> elbows{};
  double last_error = 0;
  double first_error = 0;
  for (Side side = kRows;; side = opposite(side)) {
    const Index count = std::min(lines.count(kRows), lines.count(kColumns));
    context.spend(kWorkOf<T> * svd_work(count));
    Cross<T> cross(lines, lines.counts(), kCoreFloor * tolerance, kEpsilon);
    const Index most = std::clamp(count / kSmallPart + 2, kSmallestBatch + 1, kBatchLines);
    const std::vector<Index> batch = next_batch(lines, side, std::move(pivots), most, goal, random);
    if (batch.empty()) {
      // Every line of this side is known. They are exact once the other side spans them.
      const Misfit rest = measure_misfit(cross, side, lines.indices(side), tolerance, context);
      if (rest.pivots.empty() || rest.largest <= tolerance)
        return fit_of(cross, rest.rms, shortfall);
      pivots = rest.pivots;
      passes = 0;
      if (levels < 2) continue;
      return noisy_fit(cross, rest.rms, goal, random);
    }
    read(side, batch);

    const Decay decay(misfit_by_rank(cross, side, batch, random));
    levels = decay.is_level(count) && decay.error() < goal.most_noise ? levels + 1 : 0;
    // Noisier lines level off sooner, so the rank worth keeping is the larger of the two sides'.
    elbows[side] = decay.elbow();
    const Index elbow = std::min(cross.rank(), std::ranges::max(elbows));
    if (decay.overfits() && levels > 0) cross.truncate(elbow);
    Misfit misfit = measure_misfit(cross, side, batch, tolerance, context);
    const double error = std::max(misfit.rms, std::exchange(last_error, misfit.rms));
    const bool passed = misfit.rms <= passing && misfit.largest <= kWorstFittedLine * passing;
    passes = passed ? passes + 1 : 0;
    if (passes >= 2 && count >= oversampled(decay.elbow())) return fit_of(cross, error, shortfall);

    // Noise is even, where an unresolved corner stands out.
    if (levels >= 2 && !passed &&
        (goal.uneven_noise || misfit.largest < kAboveNoise * misfit.rms)) {
      cross.truncate(elbow);
      return noisy_fit(cross, decay.error(), goal, random);
    }
    if (rank_limited && count >= std::max(lines_for_rank(r), oversampled(r))) {
      if (decay.overfits()) cross.truncate(elbow);
      return fit_of(cross, decay.error(), Cause::kRankLimit);
    }
    const bool late = !rank_limited && kSmallPart * count >= goal.line_limit && !passed;
    slow = late && decay.hoped_lines(count, tolerance) > goal.line_limit ? slow + 1 : 0;
    if (slow >= 2 || (late && count >= goal.line_limit)) {
      if (levels == 0) refuse_rank(goal, count, misfit.rms);
      cross.truncate(elbow);
      return noisy_fit(cross, decay.error(), goal, random);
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
  for (Index& count : counts) count -= complete ? 0 : std::min(count, 1 + count / kHeldOut);
  context.spend(svd_work(std::ranges::max(counts)));
  Cross<double> cross(lines, counts, kCoreFloor * goal.tolerance, kEpsilon);
  if (complete) return fit_of(cross, 0, Cause::kNone);
  // The first line fixes the gauge, so it checks nothing.
  if (std::ranges::min(counts) == 0) return fit_of(cross, 1 / kTwoPi, Cause::kTooFewLines);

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
  return fit_of(cross, error, error > goal.tolerance ? Cause::kTooFewLines : Cause::kNone);
}

template Fit<double> fit_by_sampling(const Lines<double>&, LineReader, const FitGoal&, Random,
                                     Context&);
template Fit<Complex> fit_by_sampling(const Lines<Complex>&, LineReader, const FitGoal&, Random,
                                      Context&);

}  // namespace midbf
