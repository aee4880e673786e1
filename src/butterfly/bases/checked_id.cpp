#include "butterfly/bases/checked_id.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>

#include "butterfly/bases/fit_samples.hpp"
#include "butterfly/bases/lean_id.hpp"
#include "linalg/blas.hpp"
#include "simd/product.hpp"

namespace midbf {
namespace {

// The points that a basis adds may double in each round, so only noise lasts this long.
constexpr int kRounds = 16;

// out = weights samples. With so few rows of weights, BLAS would spend longer on packing.
void combine_rows(const Matrix<double>& weights, View<const double> samples, View<double> out) {
  simd::multiply(simd::Product<double>{.rows = samples.columns,
                                       .inner = samples.rows,
                                       .width = weights.rows(),
                                       .a = samples.data,
                                       .a_row_stride = samples.stride,
                                       .a_inner_stride = 1,
                                       .b = weights.data(),
                                       .b_stride = weights.rows(),
                                       .c = out.data,
                                       .c_stride = out.stride});
}
void combine_rows(const Matrix<Complex>& weights, View<const Complex> samples, View<Complex> out) {
  gemm<Complex>(Op::kNone, weights, Op::kNone, samples, out);
}

// For each far point, an estimate of its mean squared residual. A few random combinations of the
// residual's rows stand for all of them, so that a point costs little more than its entries.
template <class T>
std::vector<double> misfits(Sampler<T> sample, Indices candidates, const Interpolation<T>& id,
                            Indices far, Index parts, Random& random) {
  constexpr Index kCombinations = 4;  // the estimate is then within a factor of 2, nearly always
  const Index rank = id.rank();
  const Index redundant = id.matrix.columns();
  // All rows count: a residual can lie in a few at the end of a box, or along an edge.
  const std::vector<Index> near = pick(candidates, id.order);
  Matrix<T> weights(rank + redundant, kCombinations);
  for (Index j = 0; j < redundant; ++j) {
    for (Index v = 0; v < kCombinations; ++v) weights(rank + j, v) = 2 * random.uniform() - 1;
  }
  gemm<T>(Op::kNone, id.matrix, Op::kNone, weights.view().block(rank, 0, redundant, kCombinations),
          weights.view().block(0, 0, rank, kCombinations), -1);
  // The weights' mean square is a third.
  const double scale = 3 / static_cast<double>(kCombinations * parts * std::ssize(candidates));

  const Matrix<T> combinations = transposed(weights.view());
  const Index step = 96 / parts;  // stays in cache
  std::vector<double> misfit(far.size());
  Matrix<T> room(kCombinations, step * parts);
  for (Index first = 0; first < std::ssize(far); first += step) {
    const View<const T> samples =
        sample(near, far.subspan(first, std::min(step, std::ssize(far) - first)));
    const View<T> residual = room.view().column_range(0, samples.columns);
    combine_rows(combinations, samples, residual);
    for (Index j = 0; j < samples.columns; ++j) {
      double sum = 0;
      for (Index v = 0; v < kCombinations; ++v) sum += std::norm(residual(v, j));
      misfit[first + j / parts] += scale * sum;
    }
  }
  return misfit;
}

// The points whose misfit is above `error`, the worst first.
std::vector<Index> missed_points(Indices points, const std::vector<double>& misfit, double error) {
  std::vector<Index> bad;
  for (Index i = 0; i < std::ssize(misfit); ++i) {
    if (misfit[i] > error * error) bad.push_back(i);
  }
  std::ranges::stable_sort(bad, [&](Index a, Index b) { return misfit[a] > misfit[b]; });
  return pick(points, bad);
}

// Up to `count` of them. The very worst are often alike, so the list thins out as it goes on.
std::vector<Index> thinned(Indices missed, Index count) {
  const auto size = static_cast<double>(missed.size());
  const double growth = std::pow(size, 1.0 / static_cast<double>(count));
  std::vector<Index> chosen;
  for (double at = 1; at <= size && std::ssize(chosen) < count;
       at = std::max(at + 1, at * growth)) {
    chosen.push_back(missed[static_cast<Index>(at) - 1]);
  }
  return chosen;
}

// The far points that one basis has yet to be tried on.
class Trial {
 public:
  // The basis has been fitted to the first `fitted` points of the net.
  Trial(const FarField& far, Index fitted, Index tries, Indices hints, Random& random)
      : far_(far),
        random_(random),
        size_(std::min(tries, far.range.size())),
        next_(fitted + tries) {
    if (next_ >= far.range.size()) {
      points_ = every_point(far.range);
      return;
    }
    points_.assign(hints.begin(), hints.end());
    // Among many samples, a single hard one can still be served badly.
    far.add_stretch(points_, 0, far.promoted, random);
    far.add_stretch(points_, fitted, tries, random);
  }

  Indices points() const { return points_; }

  bool holds(const std::vector<double>& misfit, double error, Slack slack) const {
    const auto count = static_cast<double>(std::max<Index>(size_, std::ssize(misfit)));
    return std::reduce(misfit.begin(), misfit.end()) <= count * std::norm(slack.mean * error) &&
           std::ranges::max(misfit) <= std::norm(slack.worst * error);
  }

  // After a refit to `added`, what was served well still is. The rest is tried again, with the
  // neighbours of the added points, which may be as unlike them as they were unlike the samples,
  // and with fresh points in their place.
  void renew(std::vector<Index> missed, Indices added) {
    points_ = std::move(missed);
    for (const Index point : added) far_.add_ladder(points_, point, far_.range.size());
    far_.add_stretch(points_, next_, std::ssize(added), random_);
    next_ += std::ssize(added);
    std::ranges::sort(points_);
    points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
  }

 private:
  const FarField& far_;
  Random& random_;
  Index size_;
  Index next_;  // in the net
  std::vector<Index> points_;
};

// The ID that is exact whatever the kernel.
template <class T>
Interpolation<T> every_candidate(Index size) {
  return {all_indices(size), Matrix<T>(size, 0)};
}

template <class T>
Interpolation<T> fit_at_once(Sampler<T> sample, Indices candidates, const FarField& far,
                             Hints<T> hints, const FitRule& rule, Random& random) {
  if (candidates.empty()) return {};  // an empty box, or two halves of rank 0
  const Index size = std::ssize(candidates);
  const double error = rule.error / std::sqrt(rule.parts);  // of each part
  std::vector<Index> leads;
  if constexpr (std::is_same_v<T, double>) {
    if (rule.lean) {
      if (auto id = fit_lean(sample, candidates, far, hints, rule, leads)) return std::move(*id);
    }
  }
  FitSamples<T> samples(sample, candidates, far, rule, random);
  std::optional<Trial> trial;
  for (int round = 1;; ++round) {
    const View<const T> block = samples.read();
    Interpolation<T> id =
        row_id<T>(block, {error, rule.rank_limit, std::min(rule.expected_rank, size)});
    if (id.rank() == std::min(size, rule.rank_limit)) return id;
    if (id.rank() > rule.useless_rank) return every_candidate<T>(size);
    if (samples.grow_for(id.rank())) continue;
    if (samples.is_exhaustive() || rule.checks == 0) return id;
    if (!trial) {
      const std::vector<Index> hinted = hints(candidates, samples.points(), block);
      leads.insert(leads.end(), hinted.begin(), hinted.end());
      trial.emplace(far, std::ssize(samples.points()), rule.tries(samples.count()), leads, random);
    }
    const std::vector<double> misfit =
        misfits(sample, candidates, id, trial->points(), rule.parts, random);
    if (trial->holds(misfit, error, rule.slack)) return id;
    if (round >= kRounds) {
      // Under a rank limit, the check of the whole decides.
      return size > rule.rank_limit ? id : every_candidate<T>(size);
    }
    std::vector<Index> missed = missed_points(trial->points(), misfit, rule.slack.mean * error);
    const std::vector<Index> added = thinned(missed, samples.room());
    samples.add(added);
    if (rule.missed != nullptr) rule.missed->insert(rule.missed->end(), added.begin(), added.end());
    trial->renew(std::move(missed), added);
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
                               Hints<T> hints, const FitRule& rule, Random& random, int halvings) {
  if (halvings == 0) return fit_at_once(sample, candidates, far, hints, rule, random);
  const Index middle = std::ssize(candidates) / 2;
  Both<Interpolation<T>> halves;
  std::vector<Index> joined;
  for (const int h : {0, 1}) {
    halves[h] =
        fit_by_halves(sample, h == 0 ? candidates.first(middle) : candidates.subspan(middle), far,
                      hints, rule, random, halvings - 1);
    for (Index i = 0; i < halves[h].rank(); ++i) joined.push_back(h * middle + halves[h].order[i]);
  }
  FitRule top = rule;
  top.expected_rank = std::max<Index>(rule.expected_rank, std::ssize(joined) / 2);
  return compose(halves, joined,
                 fit_at_once(sample, pick(candidates, joined), far, hints, top, random));
}

}  // namespace

Index FitRule::samples(Index candidates) const {
  constexpr Index kSpare = 16;  // small ranks vary the most in proportion
  return kSpare +
         std::lround(oversampling * static_cast<double>(std::min(expected_rank, candidates)));
}

Index FitRule::tries(Index count) const {
  // A large ID is worth a longer trial. Where this is above 1, each check costs a tenth of the ID.
  const double worth = 0.4 * static_cast<double>(count) / entry_work;
  return checks * std::lround(static_cast<double>(count) * std::max(worth, 1.0));
}

std::vector<Index> net_pool(Range range, const FitRule& rule, Index length, Random& random) {
  constexpr Index kPoolSize = 4;  // leaves enough choice to make the net even
  if (rule.checks > 0 || kPoolSize * length >= range.size()) return every_point(range);
  std::vector<Index> pool;
  add_random(pool, kPoolSize * length, range, random);
  return pool;
}

template <class T>
Interpolation<T> fit_checked(Sampler<T> sample, Indices candidates, const FarField& far,
                             Hints<T> hints, const FitRule& rule, Random& random) {
  int halvings = 0;
  // The real ID of a small rank is linear already, while its samples stay in cache.
  constexpr Index kCachedEntries = 40000;
  const Index most =
      std::max({6 * rule.expected_rank, Index{160},
                std::is_same_v<T, double> ? kCachedEntries / rule.samples(rule.expected_rank) : 0});
  while (std::ssize(candidates) >> halvings > most) ++halvings;
  FitRule each = rule;
  each.error /= std::sqrt(halvings + 1);
  return fit_by_halves(sample, candidates, far, hints, each, random, halvings);
}

template <class T>
Numbers to_numbers(View<const T> matrix, bool single) {
  const Index size = matrix.rows * matrix.columns;
  constexpr bool kComplex = std::is_same_v<T, Complex>;
  Numbers numbers(kComplex ? 2 * size : size, single, Unset{});
  const auto fill = [&]<class Real>(Real* out) {
    for (Index j = 0; j < matrix.columns; ++j, out += matrix.rows) {
      for (Index i = 0; i < matrix.rows; ++i) {
        out[i] = static_cast<Real>(std::real(matrix(i, j)));
        if constexpr (kComplex) out[size + i] = static_cast<Real>(matrix(i, j).imag());
      }
    }
  };
  single ? fill(numbers.singles.data()) : fill(numbers.doubles.data());
  return numbers;
}

template Interpolation<double> fit_checked(Sampler<double>, Indices, const FarField&, Hints<double>,
                                           const FitRule&, Random&);
template Interpolation<Complex> fit_checked(Sampler<Complex>, Indices, const FarField&,
                                            Hints<Complex>, const FitRule&, Random&);
template Numbers to_numbers(View<const double>, bool);
template Numbers to_numbers(View<const Complex>, bool);

}  // namespace midbf
