#include "geometry/lattice.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "base/random.hpp"

namespace midbf {
namespace {

using Coordinates = Matrix<double>;
using Sites = Matrix<std::int32_t>;
using Tuple = std::array<double, kMaxDimension>;
using Keyed = std::vector<std::pair<double, Index>>;  // points, each with the key it is sorted by

// A grid with more sites for each point than this has too few boxes alike.
constexpr double kSitesPerPoint = 4;
// A sample of this many times sqrt(N) points meets nearly every line of a square grid.
constexpr double kLatticeSample = 16;
// A few roundings in double and in single precision, relative to the largest value.
constexpr std::array kRoundings = {0x1p-48, 0x1p-21};
// How far a point may lie from its site, and how much a line's steps may change, in steps.
// Rounding stays well below this, and few scattered points do.
constexpr double kStepSlack = 0.25;
// The steps that may change by more, such as those at the ends of a Chebyshev grid: one in so many.
constexpr Index kStepsPerKink = 8;

double site_count(const std::vector<Index>& shape) {
  double count = 1;
  for (const Index length : shape) count *= static_cast<double>(length);
  return count;
}

bool can_hold(const std::vector<Index>& shape, Index points) {
  const double ratio = site_count(shape) / static_cast<double>(points);
  return ratio >= 1 && ratio <= kSitesPerPoint;
}

std::optional<Lattice> unless_sites_repeat(Lattice lattice) {
  std::vector<bool> taken(static_cast<std::size_t>(site_count(lattice.shape)));
  for (Index i = 0; i < lattice.sites.columns(); ++i) {
    Index site = 0;
    for (Index axis = 0; axis < lattice.sites.rows(); ++axis) {
      site = site * lattice.shape[axis] + lattice.sites(axis, i);
    }
    if (taken[site]) return std::nullopt;
    taken[site] = true;
  }
  return lattice;
}

Lattice declared_lattice(std::vector<Index> shape, Index count) {
  std::erase(shape, 1);
  Sites sites(std::ssize(shape), count);
  for (Index i = 1; i < count; ++i) {
    bool carry = true;
    for (Index axis = sites.rows() - 1; axis >= 0; --axis) {
      const std::int32_t site = sites(axis, i - 1) + (carry ? 1 : 0);
      carry = site == shape[axis];
      sites(axis, i) = carry ? 0 : site;
    }
  }
  return {std::move(shape), std::move(sites)};
}

// Products of coordinates.

// The distinct values of one coordinate: first those of a sample, and on demand those of all.
class Ticks {
 public:
  Ticks(const Coordinates& x, Index row, const std::vector<Index>& sample, double rounding)
      : x_(x), row_(row) {
    for (const Index i : sample) values_.push_back(x(row, i));
    const auto [low, high] = std::ranges::minmax(values_);
    noise_ = rounding * std::max(-low, high);
    merge();
  }

  Index count() const { return std::ssize(values_); }

  // Each point's tick. Adds the ticks that the sample missed.
  const std::vector<std::int32_t>& of_points() {
    if (!of_points_.empty()) return of_points_;
    of_points_.resize(x_.columns());
    std::vector<double> missed;
    for (Index i = 0; i < x_.columns(); ++i) {
      const double value = x_(row_, i);
      of_points_[i] = below(value + noise_);
      if (std::abs(value - values_[of_points_[i]]) > noise_) missed.push_back(value);
    }
    if (missed.empty()) return of_points_;
    values_.insert(values_.end(), missed.begin(), missed.end());
    merge();
    for (Index i = 0; i < x_.columns(); ++i) of_points_[i] = below(x_(row_, i) + noise_);
    return of_points_;
  }

 private:
  void merge() {
    std::ranges::sort(values_);
    const auto alike = [&](double a, double b) { return b - a <= noise_; };
    values_.erase(std::unique(values_.begin(), values_.end(), alike), values_.end());
  }

  // The last tick up to `value`, or the first. Unlike std::upper_bound, this has no branch for
  // shuffled points to mispredict.
  std::int32_t below(double value) const {
    Index first = 0;
    for (Index length = count(); length > 1; length -= length / 2) {
      first += values_[first + length / 2] <= value ? length / 2 : 0;
    }
    return static_cast<std::int32_t>(first);
  }

  const Coordinates& x_;
  Index row_;
  double noise_ = 0;
  std::vector<double> values_;
  std::vector<std::int32_t> of_points_;
};

// The smallest product of two or more coordinates that tells all points apart.
std::optional<Lattice> product_lattice(const Coordinates& x, const std::vector<Index>& sample,
                                       double rounding) {
  std::vector<Ticks> ticks;
  for (Index row = 0; row < x.rows(); ++row) {
    Ticks found(x, row, sample, rounding);
    if (found.count() > 1 && found.count() < std::ssize(sample)) ticks.push_back(std::move(found));
  }
  const auto members = [&](Index subset) {
    std::vector<Ticks*> chosen;
    for (Index k = 0; k < std::ssize(ticks); ++k) {
      if ((subset >> k & 1) != 0) chosen.push_back(&ticks[k]);
    }
    return chosen;
  };
  const auto shape_of = [&](Index subset) {
    std::vector<Index> shape;
    for (const Ticks* axis : members(subset)) shape.push_back(axis->count());
    return shape;
  };

  Keyed subsets;
  for (Index subset = 1; subset < Index{1} << ticks.size(); ++subset) {
    if (members(subset).size() > 1) subsets.emplace_back(site_count(shape_of(subset)), subset);
  }
  std::ranges::sort(subsets);
  for (const auto& [at_least, subset] : subsets) {
    if (at_least > kSitesPerPoint * static_cast<double>(x.columns())) break;
    std::vector<const std::int32_t*> axes;
    for (Ticks* axis : members(subset)) axes.push_back(axis->of_points().data());
    if (!can_hold(shape_of(subset), x.columns())) continue;
    Sites sites(std::ssize(axes), x.columns(), Unset{});
    for (Index i = 0; i < x.columns(); ++i) {
      for (Index axis = 0; axis < sites.rows(); ++axis) sites(axis, i) = axes[axis][i];
    }
    if (auto lattice = unless_sites_repeat({shape_of(subset), std::move(sites)})) return lattice;
  }
  return std::nullopt;
}

// Uniform lattices.

Tuple step_between(const Coordinates& x, Index from, Index to) {
  Tuple step{};
  for (Index row = 0; row < x.rows(); ++row) step[row] = x(row, to) - x(row, from);
  return step;
}

double inner(const Tuple& a, const Tuple& b) {
  double sum = 0;
  for (Index k = 0; k < kMaxDimension; ++k) sum += a[k] * b[k];
  return sum;
}

void add_multiple(Tuple& a, double factor, const Tuple& b) {
  for (Index k = 0; k < kMaxDimension; ++k) a[k] += factor * b[k];
}

using Tuples = std::array<Tuple, kMaxDimension>;

// inverse(a) b for the first n rows, where a is positive definite.
Tuples solve_definite(Tuples a, Tuples b, Index n) {
  for (Index k = 0; k < n; ++k) {
    for (Index i = 0; i < n; ++i) {
      if (i == k) continue;
      const double factor = -a[i][k] / a[k][k];
      add_multiple(a[i], factor, a[k]);
      add_multiple(b[i], factor, b[k]);
    }
  }
  for (Index k = 0; k < n; ++k) {
    for (double& value : b[k]) value /= a[k][k];
  }
  return b;
}

// The steps of a lattice, fitted by least squares to the offsets of points from one of them.
// Offsets come shortest first: each is then a whole combination of the steps so far, or a new
// step, and the fit is always sharp enough for the next.
class Steps {
 public:
  Index count() const { return count_; }

  std::optional<Tuple> site_of(Tuple offset) const {
    Tuple site{};
    for (Index k = 0; k < count_; ++k) site[k] = std::rint(inner(duals_[k], offset));
    for (Index k = 0; k < count_; ++k) add_multiple(offset, -site[k], steps_[k]);
    // Twice the largest site must fit its type as well.
    if (inner(offset, offset) <= slack() && inner(site, site) < 0x1p60) return site;
    return std::nullopt;
  }

  // False if the offset fits no lattice with those before it.
  bool add(const Tuple& offset) {
    std::optional<Tuple> site = site_of(offset);
    const bool is_step = !site;
    if (is_step) {
      Tuple across = offset;
      for (Index k = 0; k < count_; ++k) add_multiple(across, -inner(duals_[k], offset), steps_[k]);
      if (count_ == kMaxDimension || !(inner(across, across) > slack())) return false;
      site = Tuple{};
      (*site)[count_++] = 1;
    }
    for (Index k = 0; k < count_; ++k) {
      add_multiple(site_sites_[k], (*site)[k], *site);
      add_multiple(site_offsets_[k], (*site)[k], offset);
    }
    if (std::has_single_bit(++added_) || is_step) fit();
    return true;
  }

 private:
  double slack() const { return kStepSlack * kStepSlack * inner(steps_[0], steps_[0]); }

  void fit() {
    steps_ = solve_definite(site_sites_, site_offsets_, count_);
    Tuples gram{};
    for (Index i = 0; i < count_; ++i) {
      for (Index j = 0; j < count_; ++j) gram[i][j] = inner(steps_[i], steps_[j]);
    }
    duals_ = solve_definite(gram, steps_, count_);
  }

  Index count_ = 0;
  std::uint64_t added_ = 0;
  Tuples site_sites_{};  // the two sides of the normal equations
  Tuples site_offsets_{};
  Tuples steps_{};
  Tuples duals_{};
};

// The shortest steps of a sheared grid need not run along its edges. Those that do make the axes
// uncorrelated, so Gauss's reduction finds them.
void unshear(Sites& sites) {
  // Above 1/2, so that each shear gains something and the loop ends.
  constexpr double kLeastSlope = 0.6;
  const auto count = static_cast<double>(sites.columns());
  for (bool changed = sites.rows() > 1; std::exchange(changed, false);) {
    Tuple sums{};
    Tuples products{};
    for (Index i = 0; i < sites.columns(); ++i) {
      Tuple site{};
      for (Index a = 0; a < sites.rows(); ++a) site[a] = sites(a, i);
      add_multiple(sums, 1, site);
      for (Index a = 0; a < sites.rows(); ++a) add_multiple(products[a], site[a], site);
    }
    for (Index a = 0; a < sites.rows(); ++a) add_multiple(products[a], -sums[a] / count, sums);
    for (Index a = 0; a < sites.rows(); ++a) {
      for (Index b = 0; b < sites.rows() && !changed; ++b) {
        const double slope = products[a][b] / products[b][b];
        changed = a != b && std::abs(slope) > kLeastSlope;
        if (!changed) continue;
        const Index shear = std::llround(slope);
        for (Index i = 0; i < sites.columns(); ++i) {
          sites(a, i) = static_cast<std::int32_t>(sites(a, i) - shear * sites(b, i));
        }
      }
    }
  }
}

// `outward` lists some of the points by their distance from its first, with no near one missing.
std::optional<Lattice> uniform_lattice(const Coordinates& x, const Keyed& outward) {
  const Index origin = outward.front().second;
  Steps steps;
  for (const auto& [distance, i] : outward) {
    if (!steps.add(step_between(x, origin, i))) return std::nullopt;
  }
  Sites sites(steps.count(), x.columns(), Unset{});
  for (Index i = 0; i < x.columns(); ++i) {
    const std::optional<Tuple> site = steps.site_of(step_between(x, origin, i));
    if (!site) return std::nullopt;
    for (Index a = 0; a < sites.rows(); ++a) sites(a, i) = static_cast<std::int32_t>((*site)[a]);
  }
  unshear(sites);

  std::vector<Index> shape;
  for (Index a = 0; a < sites.rows(); ++a) {
    Index low = 0;  // the origin's
    Index high = 0;
    for (Index i = 0; i < x.columns(); ++i) {
      low = std::min<Index>(low, sites(a, i));
      high = std::max<Index>(high, sites(a, i));
    }
    if (high == low || high - low >= kMaxPoints) return std::nullopt;
    for (Index i = 0; i < x.columns(); ++i) {
      sites(a, i) = static_cast<std::int32_t>(sites(a, i) - low);
    }
    shape.push_back(high - low + 1);
  }
  if (!can_hold(shape, x.columns())) return std::nullopt;
  return unless_sites_repeat({std::move(shape), std::move(sites)});
}

// Lines.

// Sorts the points by their widest coordinate, and tells whether their steps then change slowly.
bool sort_into_line(const Coordinates& x, Keyed& line) {
  Index widest = 0;
  double width = 0;
  for (Index row = 0; row < x.rows(); ++row) {
    for (auto& [key, i] : line) key = x(row, i);
    const auto [low, high] = std::ranges::minmax(line);
    if (high.first - low.first <= width) continue;
    width = high.first - low.first;
    widest = row;
  }
  for (auto& [key, i] : line) key = x(widest, i);
  std::ranges::sort(line);

  Index kinks = 0;
  for (Index k = 2; k < std::ssize(line); ++k) {
    const Tuple step = step_between(x, line[k - 1].second, line[k].second);
    Tuple change = step_between(x, line[k - 2].second, line[k - 1].second);
    add_multiple(change, -1, step);
    if (!(inner(change, change) < kStepSlack * kStepSlack * inner(step, step))) ++kinks;
  }
  return kinks * kStepsPerKink <= std::ssize(line);
}

std::optional<Lattice> line_lattice(const Coordinates& x, Keyed near) {
  if (!sort_into_line(x, near)) return std::nullopt;
  Keyed line(x.columns());
  for (Index i = 0; i < x.columns(); ++i) line[i].second = i;
  if (!sort_into_line(x, line)) return std::nullopt;
  Sites sites(1, x.columns(), Unset{});
  for (Index k = 0; k < x.columns(); ++k) sites(0, line[k].second) = static_cast<std::int32_t>(k);
  return Lattice{{x.columns()}, std::move(sites)};
}

// The points around the first of the sample, about as many as the sample has, and then the rest of
// the sample; both by their squared distance from it.
std::pair<Keyed, Keyed> near_and_far(const Coordinates& x, const std::vector<Index>& sample) {
  const auto distance = [&](Index i) {
    double sum = 0;
    for (Index row = 0; row < x.rows(); ++row) {
      const double step = x(row, i) - x(row, sample.front());
      sum += step * step;
    }
    return sum;
  };
  Keyed far;
  for (const Index i : sample) far.emplace_back(distance(i), i);
  std::ranges::sort(far);
  const Index inside = std::ssize(far) * std::ssize(far) / x.columns();
  const double reach = far[inside - 1].first;
  far.erase(far.begin(), far.begin() + inside);

  Keyed near;
  for (Index i = 0; i < x.columns(); ++i) {
    if (const double key = distance(i); key <= reach) near.emplace_back(key, i);
  }
  std::ranges::sort(near);
  return {std::move(near), std::move(far)};
}

}  // namespace

std::optional<Lattice> find_lattice(const Points& points) {
  const Index count = points.size();
  if (count < 2) return std::nullopt;
  if (!points.shape().empty()) return declared_lattice(points.shape(), count);

  const Coordinates& x = points.coordinates();
  const std::vector<Index> sample =
      Random(0).distinct(std::llround(kLatticeSample * std::sqrt(count)), count);
  std::optional<Lattice> product;
  for (const double rounding : kRoundings) {
    if (!product) product = product_lattice(x, sample, rounding);
  }
  if (product && site_count(product->shape) == static_cast<double>(count)) return product;

  // A grid that is turned by 45 degrees is also a masked product, but a poor one.
  auto [near, outward] = near_and_far(x, sample);
  outward.insert(outward.begin(), near.begin(), near.end());
  std::optional<Lattice> uniform = uniform_lattice(x, outward);
  if (uniform && (!product || site_count(uniform->shape) < site_count(product->shape))) {
    return uniform;
  }
  return product ? std::move(product) : line_lattice(x, std::move(near));
}

}  // namespace midbf
