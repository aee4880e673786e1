#include "butterfly/fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>
#include <utility>

#include "linalg/blas.hpp"

namespace midbf {
namespace {

template <class T>
constexpr Index kParts = std::is_same_v<T, double> ? 2 : 1;

// A basis holds if fresh far points are served nearly as well as the rule asks, on average, and
// none of them much worse.
constexpr double kMeanSlack = 1.6;
constexpr double kWorstSlack = 10;
constexpr int kRounds = 8;

// A block that is much weaker than the kernel as a whole needs fewer digits.
constexpr double kWeakestBlock = 0.1;

template <class T>
double absolute_error(View<T> samples, const FitRule& rule) {
  const auto count = static_cast<double>(std::max<Index>(samples.rows * samples.columns, 1));
  return rule.error * std::max(std::sqrt(squared_norm(samples) / count), kWeakestBlock);
}

void add_random(std::vector<Index>& points, Index count, Range range, Random& random) {
  for (Index i = 0; i < count; ++i) points.push_back(range.first + random.below(range.size()));
}

// For each far point, its mean squared residual.
template <class T>
std::vector<double> misfits(const Matrix<T>& residual, Index candidates) {
  std::vector<double> result(residual.columns() / kParts<T>);
  for (Index i = 0; i < std::ssize(result); ++i) {
    result[i] = squared_norm(residual.view().column_range(kParts<T> * i, kParts<T>)) /
                static_cast<double>(kParts<T> * candidates);
  }
  return result;
}

std::vector<Index> worst_first(const std::vector<double>& misfit, Index count, double above) {
  std::vector<Index> order;
  for (Index i = 0; i < std::ssize(misfit); ++i) {
    if (misfit[i] > above) order.push_back(i);
  }
  std::ranges::stable_sort(order, [&](Index a, Index b) { return misfit[a] > misfit[b]; });
  order.resize(std::min(count, std::ssize(order)));
  return order;
}

template <class T>
Interpolation<T> fit_at_once(Sampler<T> sample, Indices candidates, const FarField& far,
                             Indices watch, const FitRule& rule, Random& random) {
  const Index size = std::ssize(candidates);
  Index count = ceil_div(rule.samples(size), kParts<T>);
  std::vector<Index> fitted(far.spread.begin(),
                            far.spread.begin() + std::min(2 * count / 3, std::ssize(far.spread)));
  add_random(fitted, far.range.size() > 0 ? count - std::ssize(fitted) : 0, far.range, random);
  fitted.insert(fitted.end(), far.hard.begin(), far.hard.end());

  for (int round = 1;; ++round) {
    // A few far points are cheaper to take all at once than to sample and check.
    const bool complete = far.range.size() <= 2 * std::ssize(fitted);
    if (complete) {
      fitted.resize(far.range.size());
      std::iota(fitted.begin(), fitted.end(), far.range.first);
    }
    const Matrix<T> samples = sample(candidates, fitted);
    const View<const T> block = samples.view().block(0, 0, size, samples.columns());
    const double error = absolute_error(block, rule);
    Interpolation<T> id = row_id<T>(block, {error, rule.rank_limit});
    if (complete || id.rank() == std::min(size, rule.rank_limit) || round == kRounds) return id;

    count = std::max(count, 2 * id.rank() / kParts<T>);
    std::vector<Index> fresh;
    add_random(fresh, count, far.range, random);
    fresh.insert(fresh.end(), watch.begin(), watch.end());
    const Matrix<T> tried = sample(pick(candidates, id.order), fresh);
    const std::vector<double> misfit =
        misfits(id_residual<T>(id, tried.view().block(0, 0, size, tried.columns())), size);
    const double mean = std::reduce(misfit.begin(), misfit.begin() + count) / count;
    if (std::sqrt(mean) <= kMeanSlack * error &&
        std::sqrt(std::ranges::max(misfit)) <= kWorstSlack * error) {
      return id;
    }
    for (const Index i : worst_first(misfit, count * round / 2, error * error)) {
      fitted.push_back(fresh[i]);
    }
  }
}

// The ID of all candidates, from those of two halves and that of the halves' joined skeletons.
template <class T>
Interpolation<T> compose(const Both<Interpolation<T>>& halves, Indices joined,
                         const Interpolation<T>& top) {
  const Index rank = top.rank();
  Matrix<T> of_joined(rank, std::ssize(joined));
  for (Index i = 0; i < rank; ++i) of_joined(i, top.order[i]) = 1;
  for (Index j = 0; j < top.matrix.columns(); ++j) {
    std::ranges::copy(top.matrix.column(j), of_joined.column(top.order[rank + j]).begin());
  }
  Interpolation<T> id{pick(joined, top.order), top.matrix};
  Index first_candidate = 0;
  Index first_joined = 0;
  for (const Interpolation<T>& half : halves) {
    const Index done = id.matrix.columns();
    id.matrix.resize_columns(done + half.matrix.columns());
    gemm<T>(Op::kNone, of_joined.view().column_range(first_joined, half.rank()), Op::kNone,
            half.matrix, id.matrix.view().column_range(done, half.matrix.columns()));
    for (const Index j : Indices(half.order).subspan(half.rank())) {
      id.order.push_back(first_candidate + j);
    }
    first_candidate += std::ssize(half.order);
    first_joined += half.rank();
  }
  return id;
}

// Keeps the cost linear in the number of candidates where they far outnumber the rank.
template <class T>
Interpolation<T> fit_by_halves(Sampler<T> sample, Indices candidates, const FarField& far,
                               Indices watch, const FitRule& rule, Random& random, int halvings) {
  if (halvings == 0) return fit_at_once(sample, candidates, far, watch, rule, random);
  const Index middle = std::ssize(candidates) / 2;
  Both<Interpolation<T>> halves;
  std::vector<Index> joined;
  for (const int h : {0, 1}) {
    halves[h] = fit_by_halves(sample, h == 0 ? candidates.first(middle) : candidates.subspan(middle),
                              far, watch, rule, random, halvings - 1);
    for (Index i = 0; i < halves[h].rank(); ++i) joined.push_back(h * middle + halves[h].order[i]);
  }
  FitRule top = rule;
  top.expected_rank = std::max(rule.expected_rank, std::ssize(joined) / 2);
  return compose(halves, joined,
                 fit_at_once(sample, pick(candidates, joined), far, watch, top, random));
}

}  // namespace

Index FitRule::samples(Index candidates) const {
  return 16 + std::lround(oversampling * static_cast<double>(std::min(expected_rank, candidates)));
}

template <class T>
Interpolation<T> fit_checked(Sampler<T> sample, Indices candidates, const FarField& far,
                             Indices watch, const FitRule& rule, Random& random) {
  if (candidates.empty()) return {};
  int halvings = 0;
  while (std::ssize(candidates) >> halvings > std::max<Index>(6 * rule.expected_rank, 160)) {
    ++halvings;
  }
  FitRule each = rule;
  each.error /= std::sqrt(halvings + 1);
  return fit_by_halves(sample, candidates, far, watch, each, random, halvings);
}

template <class T>
std::vector<Index> sweep(Sampler<T> sample, Indices candidates, const Interpolation<T>& id,
                         const FarField& far, const FitRule& rule, Random& random) {
  constexpr Index kKept = 16;
  // One random combination of the residual's rows stands for all of them. A part of the redundant
  // rows is enough for that.
  const Index rank = id.rank();
  const Index redundant = std::min(id.matrix.columns(), rank + 1);
  if (redundant == 0) return {};
  const Index size = rank + redundant;
  Matrix<T> weights(size, 1);
  for (Index j = rank; j < size; ++j) weights(j, 0) = random.below(2) == 0 ? 1 : -1;
  gemm<T>(Op::kNone, id.matrix.view().column_range(0, redundant), Op::kNone,
          weights.view().block(rank, 0, redundant, 1), weights.view().block(0, 0, rank, 1), -1);

  const std::vector<Index> near = pick(candidates, Indices(id.order).first(size));
  const Index step = std::max<Index>(32, 16384 / size);
  std::vector<double> misfit;
  double error = 0;
  for (Index first = far.range.first; first < far.range.last; first += step) {
    std::vector<Index> points(std::min(step, far.range.last - first));
    std::iota(points.begin(), points.end(), first);
    const Matrix<T> samples = sample(near, points);
    const View<const T> block = samples.view().block(0, 0, size, samples.columns());
    if (error == 0) error = absolute_error(block, rule);
    Matrix<T> residual(1, block.columns);
    gemm<T>(Op::kTranspose, weights, Op::kNone, block, residual);
    for (const double value : misfits(residual, size)) misfit.push_back(value);
  }
  // The very worst are often neighbours, so the list thins out as it goes on.
  const std::vector<Index> bad =
      worst_first(misfit, far.range.size(), std::pow(kWorstSlack * error, 2));
  const double growth = std::pow(static_cast<double>(bad.size()), 1.0 / kKept);
  std::vector<Index> hard;
  for (Index i = 0; i < std::ssize(bad); i = std::max<Index>(i + 1, std::lround(i * growth))) {
    hard.push_back(far.range.first + bad[i]);
  }
  return hard;
}

template <class T>
Numbers to_numbers(View<const T> matrix, bool single) {
  const Index size = matrix.rows * matrix.columns;
  Numbers numbers(2 * size / kParts<T>, single);
  for (Index j = 0; j < matrix.columns; ++j) {
    for (Index i = 0; i < matrix.rows; ++i) {
      numbers.set(i + j * matrix.rows, std::real(matrix(i, j)));
      if constexpr (kParts<T> == 1) numbers.set(size + i + j * matrix.rows, matrix(i, j).imag());
    }
  }
  return numbers;
}

template Interpolation<double> fit_checked(Sampler<double>, Indices, const FarField&, Indices,
                                           const FitRule&, Random&);
template Interpolation<Complex> fit_checked(Sampler<Complex>, Indices, const FarField&, Indices,
                                            const FitRule&, Random&);
template std::vector<Index> sweep(Sampler<double>, Indices, const Interpolation<double>&,
                                  const FarField&, const FitRule&, Random&);
template Numbers to_numbers(View<const double>, bool);
template Numbers to_numbers(View<const Complex>, bool);

}  // namespace midbf
