#include "geometry/outermost.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

namespace midbf {
namespace {

template <int kAxes>
std::vector<Index> outermost_of(const Matrix<double>& at) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  std::array<double, kAxes> centres;
  std::array<double, kAxes> radii;
  for (int axis = 0; axis < kAxes; ++axis) {
    double low = kFar;
    double high = -kFar;
    for (Index i = 0; i < at.columns(); ++i) {
      low = std::min(low, at(axis, i));
      high = std::max(high, at(axis, i));
    }
    centres[axis] = low / 2 + high / 2;
    radii[axis] = std::max(high / 2 - low / 2, std::numeric_limits<double>::min());
  }

  // A direction has -1, 0 or 1 on each axis. The first is none, and the others come without their
  // opposites, so each axis adds itself, and itself plus or minus each direction before it.
  constexpr int kDirections = std::array{1, 2, 5, 14, 41}[kAxes];
  std::array<std::pair<double, Index>, kDirections> least;
  std::array<std::pair<double, Index>, kDirections> most;
  least.fill({kFar, 0});
  most.fill({-kFar, 0});
  std::array<double, kDirections> along{};
  for (Index i = 0; i < at.columns(); ++i) {
    for (int axis = 0, known = 1; axis < kAxes; ++axis, known = 3 * known - 1) {
      const double own = along[known] = (at(axis, i) - centres[axis]) / radii[axis];
      for (int d = 1; d < known; ++d) {
        along[known + 2 * d - 1] = own + along[d];
        along[known + 2 * d] = own - along[d];
      }
    }
    for (int d = 1; d < kDirections; ++d) {
      if (along[d] < least[d].first) least[d] = {along[d], i};
      if (along[d] >= most[d].first) most[d] = {along[d], i};
    }
  }
  std::vector<Index> found;
  for (int d = 1; d < kDirections; ++d) {
    found.push_back(least[d].second);
    found.push_back(most[d].second);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace

std::vector<Index> outermost_points(const Points& points) {
  constexpr std::array kByDimension{outermost_of<1>, outermost_of<2>, outermost_of<3>,
                                    outermost_of<4>};
  static_assert(kByDimension.size() == kMaxDimension);
  if (points.size() == 0) return {};
  return kByDimension[points.dimension() - 1](points.coordinates());
}

}  // namespace midbf
