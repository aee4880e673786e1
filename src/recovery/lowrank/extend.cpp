#include "recovery/lowrank/extend.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "linalg/qr.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

// Lines that are only predicted. A point seems ten times better than it is once in a hundred.
constexpr Index kTestLines = 2;

// Takes the mean out of each column, and returns the means.
template <class T>
std::vector<T> centre_columns(Matrix<T>& a) {
  std::vector<T> means;
  for (Index k = 0; k < a.columns(); ++k) {
    const std::span<T> column = a.column(k);
    means.push_back(std::reduce(column.begin(), column.end()) / static_cast<double>(a.rows()));
    for (T& value : column) value -= means.back();
  }
  return means;
}

// An affine map from a point's entries in `lines` to its factors, its offset if there is one, and
// some errors. Their squares add up to the mean square error in the point's line.
template <class T>
struct PointMap {
  std::vector<Index> lines;
  Matrix<T> weights;  // a column for each result
  std::vector<T> shifts;

  // Writes out.rows results from `first` on, with a column for each point.
  void apply(View<const T> entries, Index first, View<T> out) const {
    for (Index i = 0; i < out.columns; ++i)
      std::copy_n(shifts.data() + first, out.rows, out.column(i).begin());
    gemm<T>(Op::kTranspose, weights.view().column_range(first, out.rows), Op::kTranspose, entries,
            out, 1, 1);
  }
};

// The map is the least-squares fit to the `results` on the sample, from the fewest lines that
// predict all others within `tolerance`. The lines that they predict worst give the last errors.
template <class T>
PointMap<T> learn_map(const Lines<T>& lines, Side side, Matrix<T> results, double tolerance,
                      Offsets offsets) {
  const Index points = lines.length(side);
  Matrix<T> entries = lines.gather(side, lines.count(side), all_indices(points));
  const bool affine = offsets == Offsets::kYes;
  const std::vector<T> means = affine ? centre_columns(entries) : std::vector<T>(entries.columns());
  PointMap<T> map;
  map.shifts = affine ? centre_columns(results) : std::vector<T>(results.columns());

  std::vector<Index> order = pivoted_qr(Matrix<T>(entries).view());
  order.resize(std::min<Index>(points, std::ssize(order)));
  entries = select_columns(entries.view(), order);
  const Matrix<T> basis = orthonormal_basis(entries);
  Matrix<T> triangle(basis.columns(), basis.columns());
  gemm<T>(Op::kAdjoint, basis, Op::kNone, entries, triangle);
  const auto is_predicted = [&](Index k) {
    const double miss = std::abs(triangle(k, k));
    const auto square = [](T value) { return std::norm(value); };
    return miss <= tolerance * std::sqrt(points) &&
           miss * std::abs(std::ranges::max(basis.column(k), {}, square)) <=
               kWorstFittedLine * tolerance;
  };
  // Unless one side is known in full, some lines must be left to test. A gauge's root line is zero.
  const bool known = basis.columns() == points || lines.count(side) == lines.size(side);
  const Index most = basis.columns() - (known ? 0 : kTestLines + (affine ? 1 : 0));
  Index used = 0;
  while (used < most && !is_predicted(used)) ++used;
  const Index tests = std::min(kTestLines, basis.columns() - used);

  const Index given = results.columns();
  results.resize_columns(given + tests);
  map.weights = Matrix<T>(used + tests, given + tests);
  map.shifts.resize(given + tests);
  for (Index t = 0; t < tests; ++t) {
    const double share = 1 / std::sqrt(tests);
    for (Index i = 0; i < points; ++i) results(i, given + t) = share * entries(i, used + t);
    map.weights(used + t, given + t) = -share;
  }
  const View<T> solved = map.weights.view().block(0, 0, used, given + tests);
  gemm<T>(Op::kAdjoint, basis.view().column_range(0, used), Op::kNone, results, solved);
  solve_upper<T>(triangle.view().block(0, 0, used, used), solved);
  for (Index k = 0; k < used + tests; ++k) {
    map.lines.push_back(lines.indices(side)[order[k]]);
    for (Index j = 0; j < given + tests; ++j) map.shifts[j] -= means[order[k]] * map.weights(k, j);
  }
  return map;
}

// A row for each point of the sample: its factors, its offset, and what truncation has dropped.
template <class T>
Matrix<T> results_of(const LowRank<T>& fitted, const Matrix<T>& dropped, Side side) {
  const std::vector<T>& offsets = fitted.offsets[side];
  Matrix<T> results(dropped.columns(), fitted.rank() + (offsets.empty() ? 0 : 1) + dropped.rows());
  for (Index i = 0; i < results.rows(); ++i) {
    Index k = 0;
    for (const T value : fitted.factors[side].column(i)) results(i, k++) = value;
    if (!offsets.empty()) results(i, k++) = offsets[i];
    for (const T value : dropped.column(i)) results(i, k++) = value;
  }
  return results;
}

// The worst points, if some point's squared error or their mean is too large.
std::vector<Index> strays_of(const Buffer<float>& errors) {
  const double mean = std::accumulate(errors.begin(), errors.end(), 0.0) / std::ssize(errors);
  if (mean <= 1 && std::ranges::max(errors) <= kWorstFittedLine * kWorstFittedLine) return {};
  std::vector<Index> strays;
  for (Index i = 0; i < std::ssize(errors); ++i) {
    if (errors[i] > 1) strays.push_back(i);
  }
  const auto last = strays.begin() + std::min<Index>(kSamplePoints / 2, std::ssize(strays));
  std::ranges::partial_sort(strays, last, {}, [&](Index i) { return std::pair(-errors[i], i); });
  return {strays.begin(), last};
}

}  // namespace

template <class T>
std::optional<LowRank<T>> extend(const Fit<T>& fit, const Lines<T>& lines, const FitGoal& goal,
                                 Offsets offsets, LineStream<T> stream, Sample& sample,
                                 Context& context) {
  if (fit.cause == Cause::kNoise) return std::nullopt;  // a few lines would enlarge it
  Both<Matrix<T>> dropped;
  const LowRank<T> fitted = compress(fit, goal, offsets, context, {}, &dropped);
  const double tolerance = std::max(goal.tolerance, goal.rounding);
  const Index rank = fitted.rank();
  const Index extras = offsets == Offsets::kYes ? 1 : 0;
  LowRank<T> result{.factors = {}, .offsets = {}, .error = fitted.error, .cause = fitted.cause};
  Reservation memory(context.budget());
  bool served = true;
  for (const Side side : kSides) {
    const Index size = sample.whole().size(side);
    const Index count = lines.count(opposite(side));
    context.spend(kWorkOf<T> * steps(lines.size(side) * count * count / 2 + size * (count + rank)));
    const PointMap<T> map =
        learn_map(lines, opposite(side), results_of(fitted, dropped[side], side),
                  kExtensionShare * tolerance, offsets);
    memory.add(static_cast<double>(size) * (sizeof(T) * (rank + extras) + sizeof(float)),
               "the low-rank factors");
    Matrix<T>& factors = result.factors[side] = Matrix<T>(rank, size, Unset{});
    result.offsets[side].resize(extras * size);
    Buffer<float> errors = unset_buffer<float>(size);  // squared, in tolerances
    stream(opposite(side), map.lines, [&](Index first, View<const T> entries) {
      map.apply(entries, 0, factors.view().column_range(first, entries.rows));
      Matrix<T> rest(map.weights.columns() - rank, entries.rows, Unset{});
      map.apply(entries, rank, rest);
      for (Index i = 0; i < entries.rows; ++i) {
        if (extras > 0) result.offsets[side][first + i] = rest(0, i);
        double error = 0;
        for (Index k = extras; k < rest.rows(); ++k) error += std::norm(rest(k, i));
        error /= tolerance * tolerance;
        constexpr double kLargest = std::numeric_limits<float>::max();
        errors[first + i] = static_cast<float>(error < kLargest ? error : kLargest);
      }
    });
    const std::vector<Index> strays = strays_of(errors);
    sample.add_strays(side, strays);
    served = served && strays.empty();
    context.report(std::lerp(goal.progress[0], goal.progress[1], side == kRows ? 0.6 : 1));
  }
  if (!served) return std::nullopt;
  return result;
}

template std::optional<LowRank<double>> extend(const Fit<double>&, const Lines<double>&,
                                               const FitGoal&, Offsets, LineStream<double>, Sample&,
                                               Context&);
template std::optional<LowRank<Complex>> extend(const Fit<Complex>&, const Lines<Complex>&,
                                                const FitGoal&, Offsets, LineStream<Complex>,
                                                Sample&, Context&);

}  // namespace midbf
