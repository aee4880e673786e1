#include "geometry/box_samples.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "geometry/box_tree.hpp"

namespace midbf {
namespace {

constexpr double kPi = std::numbers::pi;

// Some of the points, with their angles in [0, pi] as signatures.
struct Pool {
  std::vector<Index> points;
  std::vector<Signature> angles;
};

Pool draw_pool(View<const double> box, Index size, Random& random) {
  Pool pool;
  std::vector<std::pair<double, double>> bounds;
  for (Index axis = 0; axis < box.rows; ++axis) {
    Index low = 0;
    Index high = 0;
    for (Index i = 0; i < box.columns; ++i) {
      if (box(axis, i) < box(axis, low)) low = i;
      if (box(axis, i) > box(axis, high)) high = i;
    }
    pool.points.insert(pool.points.end(), {low, high});
    bounds.emplace_back(box(axis, low), box(axis, high));
  }
  // In one dimension tree order is sorted order, so half of the draws favour both ends.
  for (Index i = 0; i < size; ++i) {
    const double share = i % 2 == 0 ? random.uniform() : (1 - std::cos(kPi * random.uniform())) / 2;
    pool.points.push_back(std::min<Index>(share * box.columns, box.columns - 1));
  }
  std::ranges::sort(pool.points);
  pool.points.erase(std::unique(pool.points.begin(), pool.points.end()), pool.points.end());
  for (const Index point : pool.points) {
    Signature& angles = pool.angles.emplace_back();
    for (Index axis = 0; axis < box.rows; ++axis) {
      const auto [low, high] = bounds[axis];
      const double share = high > low ? (box(axis, point) - low) / (high - low) : 0;
      angles[axis] = static_cast<float>(std::acos(1 - 2 * share));
    }
  }
  return pool;
}

}  // namespace

std::vector<Index> spread_points(View<const double> box, Index count, Random& random) {
  const Pool pool = draw_pool(box, 6 * count, random);
  std::vector<Index> chosen = farthest_first(pool.angles, count);
  for (Index& point : chosen) point = pool.points[point];
  return chosen;
}

std::vector<Index> mock_chebyshev(View<const double> box, Index count, Random& random) {
  const Pool pool = draw_pool(box, 16 * count, random);
  const Index nodes = std::max<Index>(2, std::pow(count + 0.5, 1.0 / box.rows));
  std::vector<Index> chosen;
  for (Index node = 0; node < std::lround(std::pow(nodes, box.rows)); ++node) {
    Signature target{};
    for (Index axis = 0, rest = node; axis < box.rows; ++axis, rest /= nodes) {
      target[axis] = static_cast<float>(kPi * (rest % nodes) / (nodes - 1));
    }
    const auto nearest = std::ranges::min_element(
        pool.angles, {}, [&](const Signature& at) { return squared_distance(at, target); });
    const Index point = pool.points[nearest - pool.angles.begin()];
    if (std::ranges::find(chosen, point) == chosen.end()) chosen.push_back(point);
  }
  return chosen;
}

}  // namespace midbf
