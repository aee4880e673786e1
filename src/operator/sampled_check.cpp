// A smooth kernel passes with three applies. A random sum of rows shows the error of every column.
// A sum of columns, drawn with a bias to those that were large or wrong, then shows the error of
// every row, and gives an unbiased mean in which rare bad points count. The column that seemed
// worst rides along in that sum. Last, the row that seems worst is read whole.
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "base/magnitude.hpp"
#include "geometry/outermost.hpp"
#include "kernel/line_sum.hpp"
#include "kernel/reading.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "operator/check.hpp"

namespace midbf {
namespace {

// Of K, on each side. Eight give a line's size to about a fifth.
constexpr Index kSampledLines = 8;
// The form's lines are cheap, and it takes many to show an error that is in a small block.
constexpr Index kFormLines = 96;
// The side of a block of entries: enough for a few percent, and little beside the lines.
constexpr Index kBlockPoints = 512;

// One vector gives the error of a kernel of high rank to a few percent. At a low rank it may lie in
// few directions.
Index mean_vectors(double effective_rank) {
  return effective_rank > kLargestEffectiveRank / 4.0 ? 1 : 6;
}

// Lines need not be held where a form's scales give their unit beforehand.
bool can_stream(const Kernel& kernel, const Leads& leads) {
  return kernel.access().entries && leads.form != nullptr;
}

// Points, and the weights that make their squares add up to those of all points without bias.
struct Draw {
  std::vector<Index> points;
  std::vector<double> weights;

  Index size() const { return std::ssize(points); }
  void add(Index point, double weight) {
    points.push_back(point);
    weights.push_back(weight);
  }
  // Each column has the weights, with random phases.
  Matrix<Complex> coefficients(Index vectors, Random& random) const {
    Matrix<Complex> result(size(), vectors, Unset{});
    for (Index k = 0; k < result.size(); ++k)
      result.data()[k] = weights[k % size()] * random.unit();
    return result;
  }
  void scatter(const Matrix<Complex>& coefficients, Index first, Matrix<Complex>& input) const {
    for (Index v = 0; v < input.columns(); ++v) {
      for (Index k = first; k < size(); ++k) input(points[k], v) += coefficients(k, v);
    }
  }
};

// How likely each point of a side is to be drawn.
class Odds {
 public:
  explicit Odds(Index points) : points_(points) {}  // all alike
  // A third each for all alike, for size and for error.
  explicit Odds(const Profile& profile) : points_(std::ssize(profile.size)), sums_(points_ + 1) {
    const auto inverse = [](double total) { return std::isnormal(total) ? 1 / total : 0; };
    const double each = 1.0 / static_cast<double>(points_);
    const double of_size = inverse(profile.total_size());
    const double of_wrong = inverse(profile.total_wrong());
    for (Index i = 0; i < points_; ++i) {
      sums_[i + 1] = sums_[i] + (each + (of_size > 0 ? of_size * profile.size[i] : 0) +
                                 (of_wrong > 0 ? of_wrong * profile.wrong[i] : 0));
    }
  }

  Draw draw(Index count, Random& random) const {
    if (points_ <= count) return {all_indices(points_), std::vector<double>(points_, 1)};
    Draw result;
    for (const Index i :
         sums_.empty() ? random.distinct(count, points_) : random.weighted(count, sums_)) {
      const double one_in =
          sums_.empty() ? static_cast<double>(points_) : sums_.back() / (sums_[i + 1] - sums_[i]);
      result.add(i, std::sqrt(one_in / static_cast<double>(count)));
    }
    return result;
  }

 private:
  Index points_;
  std::vector<double> sums_;
};

// A line that is added to a random sum of others.
struct Rider {
  Index line = 0;
  double weight = 0;
};

// What the fast product lacks of random sums of lines.
struct LineSums {
  Matrix<Complex> residuals;
  std::vector<Complex> of_rider;  // its coefficient in each
};

class SampledCheck {
 public:
  SampledCheck(const Kernel& kernel, FastProduct fast, const Leads& leads, Random random,
               Context& context)
      : kernel_(kernel),
        fast_(fast),
        leads_(leads),
        tolerance_(context.options().tolerance),
        vectors_(mean_vectors(leads.effective_rank)),
        random_(random),
        context_(context) {}

  Measurement run() {
    if (can_stream(kernel_, leads_))
      set_unit(largest_magnitude(leads_.form->sides[kRows].scales) *
               largest_magnitude(leads_.form->sides[kColumns].scales));
    sum_lines(kRows, Odds(kernel_.size(kRows)), kernel_.access().entries ? 1 : vectors_, {});
    context_.report(0.3);
    Both<std::vector<Index>> seeming{{{}, result_.profiles[kColumns].worst(kSuspects)}};
    const bool rider_stands_out = measure_mean(seeming[kColumns].front());
    seeming[kRows] = result_.profiles[kRows].worst(kSuspects);
    context_.report(0.7);
    for (const Side side : kSides) {
      for (const Index line : leads_.failed[side]) climb(side, line);
      if (side == kColumns && !rider_stands_out) continue;
      // The order is rough, so a line that stands out is a reason to try the next.
      for (const Index line :
           Indices(seeming[side])
               .first(std::min<Index>(kCheckVectors, std::ssize(seeming[side])))) {
        if (!climb(side, line)) break;
      }
    }
    for (const Side side : kSides) {
      std::vector<Index>& suspects = result_.suspects[side];
      const Profile& profile = result_.profiles[side];
      std::ranges::stable_sort(suspects, std::greater(), [&](Index i) { return profile.error(i); });
      for (const Index line : seeming[side]) {
        if (std::ranges::count(suspects, line) == 0) suspects.push_back(line);
      }
    }
    return std::move(result_);
  }

 private:
  double square(Complex value) const { return std::norm(value * inverse_unit_); }
  void set_unit(double unit) {
    result_.unit = std::isnormal(unit) ? unit : 1;
    inverse_unit_ = 1 / result_.unit;
  }

  Matrix<Complex> approximate(Side side, const Matrix<Complex>& input) const {
    Matrix<Complex> output(kernel_.size(opposite(side)), input.columns(), Unset{});
    fast_(side, input, output);
    return output;
  }

  // Sets the profile of the other side. With a form, many of its lines show the error of the fast
  // product, and the few of K show that of the form; the two add up in one residual.
  LineSums sum_lines(Side side, const Odds& odds, Index vectors, std::optional<Rider> rider) {
    const LowRankForm* form = leads_.form;
    // A kernel that is its own form needs lines only for their sizes, which hardly vary along them.
    const bool is_form =
        form != nullptr && kernel_.form() != nullptr && !kernel_.access().amplitude;
    Draw own = odds.draw(is_form ? 1 : kSampledLines, random_);
    const Index drawn = own.size();
    if (rider) own.add(rider->line, rider->weight);
    const Matrix<Complex> weights = own.coefficients(vectors, random_);
    Profile& profile = result_.profiles[opposite(side)] = Profile(kernel_.size(opposite(side)));
    LineSums sums{add_up(side, own, drawn, weights, profile.size), {}};
    for (Index v = 0; v < vectors && rider; ++v) sums.of_rider.push_back(weights(drawn, v));

    Matrix<Complex> input(kernel_.size(side), vectors);
    own.scatter(weights, form != nullptr ? drawn : 0, input);
    if (form != nullptr) {
      Draw many = odds.draw(kFormLines, random_);
      const Index count = many.size();
      const Matrix<Complex> added = many.coefficients(vectors, random_);
      many.scatter(added, 0, input);
      many.points.insert(many.points.end(), own.points.begin(), own.points.begin() + drawn);
      Matrix<Complex> all(many.size(), vectors, Unset{});
      for (Index v = 0; v < vectors; ++v) {
        for (Index k = 0; k < all.rows(); ++k)
          all(k, v) = k < count ? added(k, v) : -weights(k - count, v);
      }
      add_lines(*form, side, many.points, all, sums.residuals, context_);
    }
    const Matrix<Complex> output = approximate(side, input);
    std::ranges::transform(sums.residuals.values(), output.values(), sums.residuals.data(),
                           std::minus());
    set_wrong(sums.residuals, profile);
    profile.set_weakest();
    return sums;
  }

  // Sums of lines of K. The first `drawn` of them give the sizes of the lines that cross them.
  Matrix<Complex> add_up(Side side, const Draw& lines, Index drawn, const Matrix<Complex>& weights,
                         std::vector<double>& sizes) {
    Matrix<Complex> sums(std::ssize(sizes), weights.columns(), Unset{});
    const auto add = [&](Index first, View<Complex> values) {
      gemm<Complex>(Op::kNone, values, Op::kNone, weights,
                    sums.view().block(first, 0, values.rows, sums.columns()));
      for (Index k = 0; k < drawn; ++k) {
        const double scale = lines.weights[k] * inverse_unit_;
        for (Index i = 0; i < values.rows; ++i) sizes[first + i] += std::norm(scale * values(i, k));
      }
    };
    if (can_stream(kernel_, leads_)) {
      stream_lines(kernel_, &Kernel::entries, side, lines.points, context_, add);
    } else {
      Matrix<Complex> values(sums.rows(), lines.size(), Unset{});
      read_lines(kernel_, side, lines.points, values, context_);
      if (side == kRows) set_unit(typical_size(values));
      add(0, values);
    }
    return sums;
  }

  void set_wrong(const Matrix<Complex>& residuals, Profile& profile) const {
    const double share = 1.0 / static_cast<double>(residuals.columns());
    for (Index i = 0; i < residuals.rows(); ++i) {
      double sum = 0;
      for (Index v = 0; v < residuals.columns(); ++v) sum += square(residuals(i, v));
      profile.wrong[i] = share * sum;
    }
  }

  // Sets the mean error and the rows' profile. The column `worst` rides along with such a weight
  // that, were it suspicious, it alone would take the whole aim. So a mean within the aim clears
  // it. Otherwise it is read whole and taken out of the sum. Returns whether it stood out.
  bool measure_mean(Index worst) {
    constexpr double kRaised = 2;  // over the first mean, which it seldom is by chance
    const Profile& columns = result_.profiles[kColumns];
    const Profile& rows = result_.profiles[kRows];
    const double first_mean = relative_error(columns.total_wrong(), columns.total_size());
    const double own_size = std::max(columns.size[worst], columns.weakest);
    const double weight = own_size > 0 ? leads_.aim / (kSuspiciousLine * tolerance_) *
                                             std::sqrt(columns.total_size() / own_size)
                                       : 1;
    const Odds odds(columns);
    LineSums sums = sum_lines(kColumns, odds, vectors_, Rider{worst, weight});
    const double raised =
        relative_error(rows.total_wrong(), std::min(rows.total_size(), columns.total_size()));
    std::optional<Spikes> spike;
    if (!(raised <= std::min(leads_.aim, kRaised * first_mean))) {
      spike.emplace(read_whole(kColumns, worst));
      for (Index v = 0; v < vectors_; ++v) {
        for (Index i = 0; i < sums.residuals.rows(); ++i) {
          sums.residuals(i, v) -= times(sums.of_rider[v], spike->residual(i, 0));
        }
      }
      set_wrong(sums.residuals, result_.profiles[kRows]);
    }
    sums = {};

    const double wrong = rows.total_wrong();
    if (kernel_.access().entries) {
      const Squares block = by_block(odds);
      // Without a form the lines are few, and only the lesser of their two means counts. It shows
      // an error in a narrow band, which the block can miss.
      const double of_lines =
          leads_.form != nullptr ? wrong : std::min(wrong, columns.total_wrong());
      result_.error = relative_error(std::max(of_lines, block.wrong), block.size);
    } else {
      result_.error =
          std::hypot(first_mean, relative_error(wrong, rows.total_size())) / std::numbers::sqrt2;
    }
    if (!spike || !stands_out(columns.error(worst))) return false;
    const Index crossing = worst_entry(*spike, kRows);
    spike.reset();
    climb(kRows, crossing);
    return true;
  }

  Draw draw_block_side(Side side, const Odds& odds) {
    Draw result = odds.draw(kBlockPoints, random_);
    if (result.size() == kernel_.size(side)) return result;
    // They stand for themselves alone, and so hardly count in the mean.
    for (const Index point : outermost_points(kernel_.points(side))) result.add(point, 1);
    return result;
  }

  // Estimates for the whole matrix.
  struct Squares {
    double size = 0;
    double wrong = 0;
  };

  // A block of K against the form, or against the fast product if there is none.
  Squares by_block(const Odds& column_odds) {
    constexpr Index kStrip = 64;  // keeps memory small and cancellation quick
    Profile& profile = result_.profiles[kRows];
    const Draw rows = draw_block_side(kRows, Odds(profile));
    const Draw columns = draw_block_side(kColumns, column_odds);
    const Matrix<Complex> weights = columns.coefficients(vectors_, random_);
    Matrix<Complex> residuals(rows.size(), vectors_);
    if (leads_.form == nullptr) {
      Matrix<Complex> input(kernel_.size(kColumns), vectors_);
      columns.scatter(weights, 0, input);
      residuals = select_rows(approximate(kColumns, input).view(), rows.points);
    }
    std::vector<double> sizes(rows.size());
    for (Index first = 0; first < columns.size(); first += kStrip) {
      context_.poll();
      const Indices points =
          Indices(columns.points).subspan(first, std::min(kStrip, columns.size() - first));
      Matrix<Complex> strip = read_block(kernel_, kColumns, points, rows.points);
      const View<const Complex> own = weights.view().block(first, 0, strip.columns(), vectors_);
      gemm<Complex>(Op::kNone, strip, Op::kNone, own, residuals, -1, 1);
      for (Index j = 0; j < strip.columns(); ++j) {
        for (Index i = 0; i < rows.size(); ++i)
          sizes[i] += square(columns.weights[first + j] * strip(i, j));
      }
      if (leads_.form == nullptr) continue;
      leads_.form->entries(rows.points, points, strip);
      gemm<Complex>(Op::kNone, strip, Op::kNone, own, residuals, 1, 1);
    }
    Profile seen(rows.size());
    set_wrong(residuals, seen);
    Squares total;
    for (Index i = 0; i < rows.size(); ++i) {
      total.size += rows.weights[i] * rows.weights[i] * sizes[i];
      total.wrong += rows.weights[i] * rows.weights[i] * seen.wrong[i];
      // This row has now been seen at far more columns than the lines showed.
      const Index row = rows.points[i];
      profile.size[row] = sizes[i];
      profile.wrong[row] = std::max(profile.wrong[row], seen.wrong[i]);
    }
    return total;
  }

  Spikes read_whole(Side side, Index line) {
    result_.suspects[side].push_back(line);
    Spikes spike(kernel_, fast_, side, Indices(&line, 1), context_);
    const double error = spike.record(0, line, result_.unit, result_.profiles[side]);
    result_.spike = std::max(result_.spike, error);
    return spike;
  }

  bool stands_out(double error) const {
    constexpr double kStandsOut = 5;  // times the mean error, which lines rarely reach by chance
    return error > std::max(kStandsOut * result_.error, tolerance_);
  }

  // The line of `side` that crosses a spike at its worst entry.
  Index worst_entry(const Spikes& spike, Side side) const {
    const Profile& crossing = result_.profiles[side];
    return std::ranges::max(all_indices(kernel_.size(side)), {}, [&](Index i) {
      return square(spike.residual(i, 0)) / std::max(crossing.size[i], crossing.weakest);
    });
  }

  // Reads a line whole. While lines stand out, it goes on to the one that crosses at the worst
  // entry, and so climbs to the top of a flaw. Returns whether the first line stood out.
  bool climb(Side side, Index line) {
    for (Index step = 0; step < kCheckVectors; ++step) {
      if (std::ranges::count(result_.suspects[side], line) > 0) return true;
      const Spikes spike = read_whole(side, line);
      if (!stands_out(result_.profiles[side].error(line))) return step > 0;
      side = opposite(side);
      line = worst_entry(spike, side);
    }
    return true;
  }

  const Kernel& kernel_;
  FastProduct fast_;
  const Leads& leads_;
  double tolerance_;
  Index vectors_;
  Random random_;
  Context& context_;
  double inverse_unit_ = 1;
  Measurement result_{.check = Check::kSampled};
};

}  // namespace

Measurement sampled_check(const Kernel& kernel, FastProduct fast, const Leads& leads, Random random,
                          Context& context) {
  const Reservation memory(context.budget(), check_bytes(kernel, Check::kSampled, leads),
                           "the check");
  return SampledCheck(kernel, fast, leads, random, context).run();
}

double check_bytes(const Kernel& kernel, Check check, const Leads& leads) {
  // Inputs, exact results and fast ones, a line that is read whole, and those that cannot be
  // streamed.
  const Index vectors = check == Check::kComplete
                            ? 3 * kCheckVectors
                            : 3 * mean_vectors(leads.effective_rank) + 2 +
                                  (can_stream(kernel, leads) ? 0 : kSampledLines);
  const Index longer = std::max(kernel.size(kRows), kernel.size(kColumns));
  const Index profiles = kernel.size(kRows) + kernel.size(kColumns);
  return sizeof(Complex) * static_cast<double>(vectors * longer + profiles);
}

}  // namespace midbf
