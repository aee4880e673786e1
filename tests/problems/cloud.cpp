#include "problems/cloud.hpp"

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

}  // namespace problems
