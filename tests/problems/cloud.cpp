#include "problems/cloud.hpp"

#include <algorithm>
#include <limits>

#include "problems/random.hpp"

namespace problems {

Cloud grid(const std::vector<Axis>& axes) {
  const auto dimension = static_cast<int>(axes.size());
  int64_t count = 1;
  for (const Axis& axis : axes) count *= axis.count;

  Cloud cloud{dimension, std::vector<double>(count * dimension)};
  for (int64_t i = 0; i < count; ++i) {
    int64_t rest = i;
    for (int a = dimension - 1; a >= 0; --a) {
      const Axis& axis = axes[a];
      // Dividing last keeps integer grids exact.
      const double scaled = (axis.high - axis.low) * static_cast<double>(rest % axis.count);
      cloud.coordinates[i * dimension + a] = axis.low + scaled / static_cast<double>(axis.count);
      rest /= axis.count;
    }
  }
  return cloud;
}

Cloud uniform(int dimension, int64_t count, double low, double high, uint64_t seed) {
  Random random(seed);
  Cloud cloud{dimension, std::vector<double>(count * dimension)};
  for (double& coordinate : cloud.coordinates) coordinate = random.uniform(low, high);
  return cloud;
}

Cloud log_spaced(int64_t count, double low, double high) {
  Cloud cloud = in_unit_cube(grid({{count}}));
  for (double& value : cloud.coordinates) value = low * std::pow(high / low, value);
  return cloud;
}

Cloud in_unit_cube(Cloud cloud) {
  for (int axis = 0; axis < cloud.dimension; ++axis) {
    double low = std::numeric_limits<double>::infinity();
    double high = -low;
    for (int64_t i = 0; i < cloud.size(); ++i) {
      low = std::min(low, cloud[i][axis]);
      high = std::max(high, cloud[i][axis]);
    }
    for (int64_t i = 0; i < cloud.size(); ++i) {
      double& value = cloud.coordinates[i * cloud.dimension + axis];
      value = high > low ? (value - low) / (high - low) : 0;
    }
  }
  return cloud;
}

}  // namespace problems
