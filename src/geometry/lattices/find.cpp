#include "geometry/lattice.hpp"

#include <algorithm>
#include <cmath>

#include "base/random.hpp"
#include "geometry/lattices/search.hpp"

namespace midbf::lattices {
namespace {

// A sample of this many times sqrt(N) points meets nearly every line of a square grid.
constexpr double kLatticeSample = 16;
// A few roundings in double and in single precision, relative to the largest value.
constexpr std::array kRoundings = {0x1p-48, 0x1p-21};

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

std::optional<Lattice> search(const Coordinates& x) {
  const Index count = x.columns();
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

}  // namespace
}  // namespace midbf::lattices

namespace midbf {

std::optional<Lattice> find_lattice(const Points& points) {
  if (points.size() < 2) return std::nullopt;
  if (!points.shape().empty()) return lattices::declared_lattice(points.shape(), points.size());
  return lattices::search(points.coordinates());
}

}  // namespace midbf
