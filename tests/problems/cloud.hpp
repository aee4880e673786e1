#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace problems {

struct Cloud {
  int dimension = 1;
  std::vector<double> coordinates;  // point after point

  [[nodiscard]] int64_t size() const { return std::ssize(coordinates) / dimension; }
  const double* operator[](int64_t i) const { return coordinates.data() + i * dimension; }
};

// `count` equally spaced values in [low, high).
struct Axis {
  int64_t count = 0;
  double low = 0;
  double high = 1;
};

// The tensor grid of the axes, with the last one varying fastest.
Cloud grid(const std::vector<Axis>& axes);

// Uniform random points in [low, high)^dimension.
Cloud uniform(int dimension, int64_t count, double low, double high, uint64_t seed);

// `count` values from `low` to `high` inclusive, each the same multiple of the last.
Cloud log_spaced(int64_t count, double low, double high);

// The cloud with each axis shifted and scaled to span [0, 1].
Cloud in_unit_cube(Cloud cloud);

inline double distance(const double* a, const double* b, int dimension) {
  double sum = 0;
  for (int axis = 0; axis < dimension; ++axis) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return std::sqrt(sum);
}

}  // namespace problems
