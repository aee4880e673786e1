// Grids whose axes are coordinates.
#include <algorithm>
#include <cmath>

#include "geometry/lattices/search.hpp"

namespace midbf::lattices {
namespace {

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
      of_points_[i] = tick_of(i);
      if (std::abs(value - values_[of_points_[i]]) > noise_) missed.push_back(value);
    }
    if (missed.empty()) return of_points_;
    values_.insert(values_.end(), missed.begin(), missed.end());
    merge();
    for (Index i = 0; i < x_.columns(); ++i) of_points_[i] = tick_of(i);
    return of_points_;
  }

 private:
  void merge() {
    std::ranges::sort(values_);
    const auto alike = [&](double a, double b) { return b - a <= noise_; };
    values_.erase(std::unique(values_.begin(), values_.end(), alike), values_.end());
  }

  // Points that come in order have the tick of the one before, or the next.
  std::int32_t tick_of(Index i) const {
    const double value = x_(row_, i);
    if (i > 0) {
      const std::int32_t last = of_points_[i - 1];
      if (value == values_[last]) return last;
      if (last + 1 < count() && value == values_[last + 1]) return last + 1;
    }
    return below(value + noise_);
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

}  // namespace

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

}  // namespace midbf::lattices
