#include "geometry/box_samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <queue>

namespace midbf {
namespace {

struct Place {
  Signature at;
  // The bits of its squared radius, and then its index. The outermost place has the largest.
  std::uint64_t key;
};

Index index_of(std::uint64_t key) { return static_cast<std::uint32_t>(key); }

struct Cell {
  std::span<Place> places;
  std::uint64_t outermost = 0;
  float diameter = 0;    // squared
  std::size_t axis = 0;  // the longest
  float low = 0;         // along it
  float high = 0;

  explicit Cell(std::span<Place> members) : places(members) {
    Signature lows = members.front().at;
    Signature highs = lows;
    std::uint64_t largest = 0;
    for (const Place& place : members) {
      largest = std::max(largest, place.key);
#pragma GCC unroll 1  // or it is unrolled before it can be vectorized
      for (std::size_t q = 0; q < lows.size(); ++q) {
        const float value = place.at[q];
        lows[q] = lows[q] < value ? lows[q] : value;
        highs[q] = highs[q] > value ? highs[q] : value;
      }
    }
    outermost = largest;
    diameter = squared_distance(lows, highs);
    for (std::size_t q = 0; q < lows.size(); ++q) {
      if (highs[q] - lows[q] > highs[axis] - lows[axis]) axis = q;
    }
    low = lows[axis];
    high = highs[axis];
  }

  bool operator<(const Cell& other) const { return diameter < other.diameter; }
};

}  // namespace

std::vector<Index> even_order(std::span<const Signature> places, Index count, Random& random) {
  if (places.empty() || count == 0) return {};
  Buffer<Place> all;
  all.reserve(places.size());
  for (const Signature& at : places) {
    const std::uint64_t radius = std::bit_cast<std::uint32_t>(squared_distance(at, {}));
    all.push_back({at, radius << 32U | all.size()});
  }
  std::priority_queue<Cell> cells;
  cells.emplace(all);
  std::vector<Index> order{index_of(cells.top().outermost)};
  while (std::ssize(order) < count && cells.top().diameter > 0) {
    const Cell cell = cells.top();
    cells.pop();
    // Near the middle. Cuts right in it would give a lattice, with few values on each axis.
    const auto share = static_cast<float>(0.4 + 0.2 * random.uniform());
    const float cut =
        std::max(std::lerp(cell.low, cell.high, share), std::nextafter(cell.low, cell.high));
    // A partition without branches, which could not be predicted.
    auto middle = cell.places.begin();
    for (Place& place : cell.places) {
      const bool below = place.at[cell.axis] < cut;
      std::swap(place, *middle);
      middle += below ? 1 : 0;
    }
    for (const Cell& half :
         {Cell({cell.places.begin(), middle}), Cell({middle, cell.places.end()})}) {
      if (half.outermost != cell.outermost) order.push_back(index_of(half.outermost));
      cells.push(half);
    }
  }
  return order;
}

std::vector<Signature> chebyshev_angles(View<const double> points) {
  std::vector<Signature> angles(points.columns);
  for (Index axis = 0; axis < points.rows && points.columns > 0; ++axis) {
    // Halves, or the largest finite coordinates would overflow.
    double low = points(axis, 0) / 2;
    double high = low;
    for (Index j = 0; j < points.columns; ++j) {
      low = std::min(low, points(axis, j) / 2);
      high = std::max(high, points(axis, j) / 2);
    }
    for (Index j = 0; j < points.columns && high > low; ++j) {
      const double share = (points(axis, j) / 2 - low) / (high - low);
      angles[j][axis] = static_cast<float>(std::asin(2 * share - 1));
    }
  }
  return angles;
}

std::vector<Index> mock_chebyshev(std::span<const Signature> angles, Index dimension, Index count) {
  const Index nodes = std::max<Index>(2, std::pow(count + 0.5, 1.0 / dimension));
  std::vector<Index> chosen;
  for (Index node = 0; node < std::lround(std::pow(nodes, dimension)); ++node) {
    Signature target{};
    for (Index axis = 0, rest = node; axis < dimension; ++axis, rest /= nodes) {
      target[axis] =
          static_cast<float>(std::numbers::pi * (1.0 * (rest % nodes) / (nodes - 1) - 0.5));
    }
    const auto distance = [&](const Signature& at) { return squared_distance(at, target); };
    chosen.push_back(std::ranges::min_element(angles, {}, distance) - angles.begin());
  }
  return chosen;
}

}  // namespace midbf
