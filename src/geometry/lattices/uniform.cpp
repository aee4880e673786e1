// Grids with even steps in any directions.
#include <algorithm>
#include <bit>
#include <cmath>

#include "geometry/lattices/search.hpp"

namespace midbf::lattices {
namespace {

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

}  // namespace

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

}  // namespace midbf::lattices
