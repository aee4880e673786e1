#include "butterfly/bases/far_field.hpp"

#include <algorithm>
#include <numeric>

namespace midbf {

void FarField::promote(Indices points) {
  for (const Index point : points) {
    auto place = std::ranges::find(net, point);
    if (place == net.end()) place = net.insert(place, point);
    if (place < net.begin() + promoted) continue;
    std::rotate(net.begin() + promoted, place, place + 1);
    ++promoted;
  }
}

void FarField::add_stretch(std::vector<Index>& points, Index first, Index count,
                           Random& random) const {
  const Index known = std::clamp<Index>(std::ssize(net) - first, 0, count);
  if (known > 0) points.insert(points.end(), net.begin() + first, net.begin() + first + known);
  add_random(points, count - known, range, random);
}

void FarField::add_ladder(std::vector<Index>& points, Index centre, Index reach) const {
  for (Index step = 1; step < reach; step *= 2) {
    if (centre - step >= range.first) points.push_back(centre - step);
    if (centre + step < range.last) points.push_back(centre + step);
  }
}

std::vector<Index> make_net(Range range, Indices even, Index length, Random& random) {
  length = std::min(length, range.size());
  std::vector<Index> drawn = random.distinct(length, range.size());
  std::vector<bool> taken(range.size());
  std::vector<Index> net;
  auto next_even = even.begin();
  auto next_drawn = drawn.begin();
  while (std::ssize(net) < length) {
    const bool evenly = next_even != even.end() && (std::ssize(net) + 1) % kRandomEvery != 0;
    const Index offset = evenly ? *next_even++ - range.first : *next_drawn++;
    if (!taken[offset]) net.push_back(range.first + offset);
    taken[offset] = true;
  }
  return net;
}

void add_random(std::vector<Index>& points, Index count, Range range, Random& random) {
  for (Index i = 0; i < count && range.size() > 0; ++i) {
    points.push_back(range.first + random.below(range.size()));
  }
}

void add_stratified(std::vector<Index>& points, Index count, Index size, Random& random) {
  for (Index k = 0; k < count; ++k) {
    add_random(points, 1, {k * size / count, (k + 1) * size / count}, random);
  }
}

std::vector<Index> every_point(Range range) {
  std::vector<Index> points(range.size());
  std::iota(points.begin(), points.end(), range.first);
  return points;
}

}  // namespace midbf
