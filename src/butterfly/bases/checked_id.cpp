#include "butterfly/bases/checked_id.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include "butterfly/bases/fit_samples.hpp"
#include "linalg/blas.hpp"

namespace midbf {
namespace {

// A basis holds if fresh far points are served nearly as well as the rule asks, on average, and
// none of them much worse. Pilots are stricter, because what they miss, most bases miss.
constexpr double kMeanSlack = 1.6;
constexpr double kWorstSlack = 10;
constexpr double kPilotSlack = 6;
// A basis that misses by less than this is refitted to the points it missed, but not tried again.
constexpr double kMildSlack = 40;
constexpr int kRounds = 8;

// A block that is much weaker than the kernel as a whole needs fewer digits.
constexpr double kWeakestBlock = 0.1;

double absolute_error(double squares, Index count, const FitRule& rule) {
  const double mean = squares / static_cast<double>(std::max<Index>(count, 1));
  return rule.error * std::max(std::sqrt(mean), kWeakestBlock);
}

void add_fresh(std::vector<Index>& points, Index count, const FarField& far, Random& random) {
  if (std::ssize(far.drawn) < 2 * count) return add_random(points, count, far.range, random);
  const auto first = far.drawn.begin() + random.below(std::ssize(far.drawn) - count);
  points.insert(points.end(), first, first + count);
}

// For each far point, an estimate of its mean squared residual. A few random combinations of some
// of the residual's rows stand for all of them, so that a point costs little more than the entries
// at the skeleton.
template <class T>
std::vector<double> misfits(Sampler<T> sample, Indices candidates, const Interpolation<T>& id,
                            Indices far, Random& random) {
  constexpr Index kCombinations = 4;
  const Index rank = id.rank();
  const std::vector<Index> tried =
      random.distinct(std::max<Index>(24, rank / 3), id.matrix.columns());
  const Index count = std::ssize(tried);
  std::vector<Index> near = pick(candidates, Indices(id.order).first(rank));
  Matrix<T> weights(rank + count, kCombinations);
  for (Index j = 0; j < count; ++j) {
    near.push_back(candidates[id.order[rank + tried[j]]]);
    for (Index v = 0; v < kCombinations; ++v) weights(rank + j, v) = random.below(2) == 0 ? 1 : -1;
  }
  gemm<T>(Op::kNone, select_columns(id.matrix.view(), tried), Op::kNone,
          weights.view().block(rank, 0, count, kCombinations),
          weights.view().block(0, 0, rank, kCombinations), -1);
  const double scale =
      static_cast<double>(id.matrix.columns()) /
      static_cast<double>(count * kCombinations * kParts<T> * std::ssize(candidates));

  constexpr Index kStep = 96 / kParts<T>;  // stays in cache, and lets BLAS skip its packing
  std::vector<double> misfit(far.size());
  Matrix<T> room(kCombinations, kStep * kParts<T>);
  for (Index first = 0; first < std::ssize(far); first += kStep) {
    const View<const T> samples =
        sample(near, far.subspan(first, std::min(kStep, std::ssize(far) - first)));
    const View<T> residual = room.view().column_range(0, samples.columns);
    gemm<T>(Op::kTranspose, weights, Op::kNone, samples, residual);
    for (Index j = 0; j < samples.columns; ++j) {
      double sum = 0;
      for (Index v = 0; v < kCombinations; ++v) sum += std::norm(residual(v, j));
      misfit[first + j / kParts<T>] += scale * sum;
    }
  }
  return misfit;
}

// Up to `count` of the points that are above `error`. The very worst are often neighbours, so the
// list thins out as it goes on.
std::vector<Index> worst_points(Indices points, const std::vector<double>& misfit, Index count,
                                double error) {
  std::vector<Index> bad;
  for (Index i = 0; i < std::ssize(misfit); ++i) {
    if (misfit[i] > error * error) bad.push_back(i);
  }
  std::ranges::stable_sort(bad, [&](Index a, Index b) { return misfit[a] > misfit[b]; });
  const double growth = std::pow(static_cast<double>(bad.size()), 1.0 / static_cast<double>(count));
  std::vector<Index> worst;
  for (double at = 1; at <= static_cast<double>(bad.size()) && std::ssize(worst) < count;
       at = std::max(at + 1, at * growth)) {
    worst.push_back(points[bad[static_cast<Index>(at) - 1]]);
  }
  return worst;
}

template <class T>
Interpolation<T> fit_at_once(Sampler<T> sample, Indices candidates, const FarField& far,
                             Indices watch, const FitRule& rule, Random& random) {
  const Index size = std::ssize(candidates);
  FitSamples<T> samples(sample, candidates, far, rule, random);
  bool last = false;
  for (int round = 1;; ++round) {
    const View<const T> block = samples.read();
    const double squares = squared_norm(block);
    const double error = absolute_error(squares, block.rows * block.columns, rule);
    Interpolation<T> id =
        row_id<T>(block, {error, rule.rank_limit, std::min(rule.expected_rank, size), squares});
    if (id.rank() == std::min(size, rule.rank_limit) || last || round == kRounds) return id;
    if (samples.grow_for(id.rank())) continue;
    if (samples.is_exhaustive() || rule.checks == 0) return id;

    const Index needed = samples.count();
    const auto failures = [&](Index tries, Indices rare) {
      std::vector<Index> fresh;
      if (tries >= far.range.size()) {
        fresh = every_point(far.range);
      } else {
        add_fresh(fresh, tries, far, random);
      }
      const Index unbiased = std::ssize(fresh);
      if (tries < far.range.size()) fresh.insert(fresh.end(), rare.begin(), rare.end());
      const std::vector<double> misfit = misfits(sample, candidates, id, fresh, random);
      const double mean = std::reduce(misfit.begin(), misfit.begin() + unbiased) / unbiased;
      const double largest = std::sqrt(std::ranges::max(misfit));
      const bool on_average = std::sqrt(mean) <= kMeanSlack * error;
      if (on_average && largest <= (rule.pilot ? kPilotSlack : kWorstSlack) * error) {
        return std::vector<Index>();
      }
      last = on_average && largest <= kMildSlack * error && !rule.pilot;
      std::vector<Index> worst = worst_points(fresh, misfit, needed * round / 5, 2 * error);
      if (rule.pilot) std::ranges::copy(worst, std::back_inserter(rule.pilot->missed));
      return worst;
    };
    const std::vector<Index> worst = failures(rule.checks * needed, watch);
    if (worst.empty()) {
      if (rule.pilot) {
        const Index tries = std::max(rule.pilot->sweep, rule.checks * needed);
        const bool all = tries + std::ssize(far.cover) >= far.range.size();
        rule.pilot->holds &= failures(all ? far.range.size() : tries, far.cover).empty();
      }
      return id;
    }
    samples.add(worst);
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
    halves[h] =
        fit_by_halves(sample, h == 0 ? candidates.first(middle) : candidates.subspan(middle), far,
                      watch, rule, random, halvings - 1);
    for (Index i = 0; i < halves[h].rank(); ++i) joined.push_back(h * middle + halves[h].order[i]);
  }
  FitRule top = rule;
  top.expected_rank = std::max(rule.expected_rank, std::ssize(joined) / 2);
  return compose(halves, joined,
                 fit_at_once(sample, pick(candidates, joined), far, watch, top, random));
}

}  // namespace

void add_random(std::vector<Index>& points, Index count, Range range, Random& random) {
  for (Index i = 0; i < count; ++i) points.push_back(range.first + random.below(range.size()));
}

std::vector<Index> every_point(Range range) {
  std::vector<Index> points(range.size());
  std::iota(points.begin(), points.end(), range.first);
  return points;
}

Index FitRule::samples(Index candidates) const {
  return 16 + std::lround(oversampling * static_cast<double>(std::min(expected_rank, candidates)));
}

template <class T>
Interpolation<T> fit_checked(Sampler<T> sample, Indices candidates, const FarField& far,
                             Indices watch, const FitRule& rule, Random& random) {
  if (candidates.empty()) return {};
  int halvings = 0;
  // The real ID of a small rank is linear already, while its samples stay in cache.
  constexpr Index kCachedEntries = 40000;
  const Index most =
      std::max({6 * rule.expected_rank, Index{160},
                kParts<T> == 2 ? kCachedEntries / rule.samples(rule.expected_rank) : 0});
  while (std::ssize(candidates) >> halvings > most) ++halvings;
  FitRule each = rule;
  each.error /= std::sqrt(halvings + 1);
  return fit_by_halves(sample, candidates, far, watch, each, random, halvings);
}

template <class T>
Numbers to_numbers(View<const T> matrix, bool single) {
  const Index size = matrix.rows * matrix.columns;
  Numbers numbers(2 * size / kParts<T>, single, Unset{});
  const auto fill = [&]<class Real>(Real* out) {
    for (Index j = 0; j < matrix.columns; ++j, out += matrix.rows) {
      for (Index i = 0; i < matrix.rows; ++i) {
        out[i] = static_cast<Real>(std::real(matrix(i, j)));
        if constexpr (kParts<T> == 1) out[size + i] = static_cast<Real>(matrix(i, j).imag());
      }
    }
  };
  single ? fill(numbers.singles.data()) : fill(numbers.doubles.data());
  return numbers;
}

template Interpolation<double> fit_checked(Sampler<double>, Indices, const FarField&, Indices,
                                           const FitRule&, Random&);
template Interpolation<Complex> fit_checked(Sampler<Complex>, Indices, const FarField&, Indices,
                                            const FitRule&, Random&);
template Numbers to_numbers(View<const double>, bool);
template Numbers to_numbers(View<const Complex>, bool);

}  // namespace midbf
