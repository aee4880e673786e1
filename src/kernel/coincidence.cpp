#include "kernel/coincidence.hpp"

#include <algorithm>
#include <numeric>

namespace midbf {
namespace {

Index shared_coordinates(const Both<SharedPoints>& points) {
  return std::min(points[kRows]->all_coordinates(), points[kColumns]->all_coordinates());
}

// Lexicographically, in the first `count` coordinates.
bool precedes(const Points& first, Index i, const Points& second, Index j, Index count) {
  for (Index axis = 0; axis < count; ++axis) {
    const double a = first.coordinate(axis, i);
    const double b = second.coordinate(axis, j);
    if (a != b) return a < b;
  }
  return false;
}

}  // namespace

bool coincide(const Both<SharedPoints>& points, Index row, Index column) {
  const Index count = shared_coordinates(points);
  return !precedes(*points[kRows], row, *points[kColumns], column, count) &&
         !precedes(*points[kColumns], column, *points[kRows], row, count);
}

Coincidences::Coincidences(const Both<SharedPoints>& points) {
  const Index count = shared_coordinates(points);
  const Points& rows = *points[kRows];
  std::vector<std::int32_t> sorted(rows.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(sorted, [&](Index a, Index b) { return precedes(rows, a, rows, b, count); });
  for (const Side side : kSides) sites_[side].assign(points[side]->size(), -1);
  bool any = false;
  for (Index j = 0; j < points[kColumns]->size(); ++j) {
    // A site is named by the first of its rows.
    auto next = std::ranges::partition_point(
        sorted, [&](Index i) { return precedes(rows, i, *points[kColumns], j, count); });
    if (next == sorted.end() || !coincide(points, *next, j)) continue;
    any = true;
    const std::int32_t site = sites_[kColumns][j] = *next;
    for (; next != sorted.end() && sites_[kRows][*next] < 0 && coincide(points, *next, j); ++next) {
      sites_[kRows][*next] = site;
    }
  }
  if (!any) sites_ = {};
}

std::vector<Both<Index>> Coincidences::in_block(Indices rows, Indices columns) const {
  std::vector<std::int32_t> own(rows.size());
  std::ranges::transform(rows, own.begin(), [&](Index i) { return sites_[kRows][i]; });
  std::vector<Both<Index>> places;
  for (Index j = 0; j < std::ssize(columns); ++j) {
    const std::int32_t site = sites_[kColumns][columns[j]];
    // Counting vectorizes, and most columns meet no row.
    if (site < 0 || std::ranges::count(own, site) == 0) continue;
    for (Index i = 0; i < std::ssize(own); ++i) {
      if (own[i] == site) places.push_back({i, j});
    }
  }
  return places;
}

}  // namespace midbf
