#include "geometry/box_samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <queue>

namespace midbf {
namespace {

// The bits of a place's squared radius, and then its index. The outermost place has the largest.
using PlaceKey = std::uint64_t;

Index index_of(PlaceKey key) { return static_cast<std::uint32_t>(key); }

struct Cell {
  std::span<PlaceKey> keys;
  PlaceKey outermost = 0;
  float diameter = 0;    // squared
  std::size_t axis = 0;  // the longest
  float low = 0;         // along it
  float high = 0;

  Cell(std::span<const Signature> places, std::span<PlaceKey> members) : keys(members) {
    Bounds bounds;
    PlaceKey largest = 0;
    for (const PlaceKey key : members) {
      largest = std::max(largest, key);
      bounds.cover(places[index_of(key)]);
    }
    outermost = largest;
    diameter = bounds.squared_diameter();
    const Signature lows = bounds.low();
    const Signature highs = bounds.high();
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
  Buffer<PlaceKey> keys = unset_buffer<PlaceKey>(std::ssize(places));
  for (std::size_t i = 0; i < places.size(); ++i) {
    keys[i] = PlaceKey{std::bit_cast<std::uint32_t>(squared_distance(places[i], {}))} << 32U | i;
  }
  std::priority_queue<Cell> cells;
  cells.emplace(places, keys);
  std::vector<Index> order{index_of(cells.top().outermost)};
  while (std::ssize(order) < count && cells.top().diameter > 0) {
    const Cell cell = cells.top();
    cells.pop();
    // Near the middle. Cuts right in it would give a lattice, with few values on each axis.
    const auto share = static_cast<float>(0.4 + 0.2 * random.uniform());
    const float cut =
        std::max(std::lerp(cell.low, cell.high, share), std::nextafter(cell.low, cell.high));
    // A partition without branches, which could not be predicted.
    auto middle = cell.keys.begin();
    for (PlaceKey& key : cell.keys) {
      const bool below = places[index_of(key)][cell.axis] < cut;
      std::swap(key, *middle);
      middle += below ? 1 : 0;
    }
    for (const Cell& half :
         {Cell(places, {cell.keys.begin(), middle}), Cell(places, {middle, cell.keys.end()})}) {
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
