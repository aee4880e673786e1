#include "geometry/points.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"

namespace midbf {

Points::Points(View<const double> coordinates) : Points(coordinates, {}) {}

Points::Points(View<const double> coordinates, std::vector<Index> shape)
    : coordinates_(coordinates), shape_(std::move(shape)) {
  for (Index i = 0; i < size(); ++i) {
    for (Index axis = 0; axis < dimension(); ++axis) {
      if (!std::isfinite(coordinates_(axis, i))) {
        fail(Status::kNotFinite, "coordinate ", axis, " of point ", i, " is ",
             coordinates_(axis, i), "; points must be finite");
      }
    }
  }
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
