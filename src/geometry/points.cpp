#include "geometry/points.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"

namespace midbf {

Points::Points(View<const double> coordinates) : Points(coordinates, {}) {}

Points::Points(View<const double> coordinates, std::vector<Index> shape, Index most_dimension)
    : coordinates_(
          coordinates.block(0, 0, std::min(coordinates.rows, most_dimension), coordinates.columns)),
      riders_(coordinates.rows - dimension(), size()),
      shape_(std::move(shape)) {
  for (Index i = 0; i < size(); ++i) {
    for (Index axis = 0; axis < coordinates.rows; ++axis) {
      if (axis >= dimension()) riders_(axis - dimension(), i) = coordinates(axis, i);
      if (!std::isfinite(coordinates(axis, i))) {
        fail(Status::kNotFinite, "coordinate ", axis, " of point ", i, " is ", coordinates(axis, i),
             "; points must be finite");
      }
    }
  }
}

Matrix<double> Points::joined(Indices members) const {
  Matrix<double> chosen(all_coordinates(), std::ssize(members), Unset{});
  for (Index k = 0; k < chosen.columns(); ++k) {
    for (Index axis = 0; axis < chosen.rows(); ++axis)
      chosen(axis, k) = coordinate(axis, members[k]);
  }
  return chosen;
}

Points Points::among(Indices members) const { return {joined(members), {}, dimension()}; }

Points Points::placed_by(Index dimension) const {
  std::vector<Index> all(size());
  std::iota(all.begin(), all.end(), 0);
  return {joined(all), shape_, dimension};
}

Matrix<double> Points::normalized() const {
  Matrix<double> result(dimension(), size());
  for (Index axis = 0; axis < dimension() && size() > 0; ++axis) {
    double low = coordinates_(axis, 0);
    double high = low;
    for (Index i = 0; i < size(); ++i) {
      low = std::min(low, coordinates_(axis, i));
      high = std::max(high, coordinates_(axis, i));
    }
    // Halving first keeps the largest finite coordinates from overflowing.
    const double centre = low / 2 + high / 2;
    const double radius = high / 2 - low / 2;
    if (radius == 0) continue;
    for (Index i = 0; i < size(); ++i) {
      result(axis, i) = (coordinates_(axis, i) - centre) / radius / 2;
    }
  }
  return result;
}

}  // namespace midbf
