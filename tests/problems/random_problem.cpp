#include "problems/random_problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "problems/random.hpp"

namespace problems {
namespace {

constexpr double kPi = std::numbers::pi;

// A random linear function with values in [-1, 1] on the unit cube.
class Ramp {
 public:
  Ramp(int dimension, Random& random) : dimension_(dimension) {
    for (double& slope : slopes_)
      slope = random.uniform(0.5, 2) * (random.index(2) ? 1 : -1) / dimension;
  }
  double operator()(const double* point) const {
    double sum = 0;
    for (int axis = 0; axis < dimension_; ++axis) sum += slopes_[axis] * (point[axis] - 0.5);
    return sum;
  }

 private:
  int dimension_;
  std::array<double, 4> slopes_{};
};

struct RandomSide {
  Cloud cloud;
  int manifold = 1;  // the dimension that the points fill
  std::string description;
};

RandomSide random_side(int dimension, Random& random) {
  const std::array names{"grid", "uniform", "clusters", "curve", "surface"};
  const int64_t kind = random.index(std::min(dimension + 2, 5));
  const auto shape = static_cast<Shape>(kind);
  const auto count = static_cast<int64_t>(std::exp(random.uniform(std::log(1500), std::log(8000))));
  RandomSide side{shaped_cloud(shape, dimension, count, random.index(1 << 30)), dimension, {}};
  if (shape == Shape::kCurve) side.manifold = 1;
  if (shape == Shape::kSurface) side.manifold = 2;
  side.description =
      std::to_string(side.cloud.size()) + " " + names[kind] + " " + std::to_string(dimension) + "D";
  return side;
}

Phase random_phase(int dx, int dxi, double turns, Random& random) {
  const Ramp a(dx, random);
  const Ramp b(dxi, random);
  const Ramp c(dx, random);
  const Ramp d(dxi, random);
  const double bend = random.uniform(0, 0.1);
  const double hyperbola = random.uniform(0, 0.3);
  const double chirp = random.uniform(0, 3);
  return [=](const double* x, const double* xi) {
    double sum = bend * std::sin(2 * a(x)) * std::cos(2 * b(xi) + 1) +
                 hyperbola * std::sqrt(2 + std::pow(c(x) - d(xi), 2)) + chirp * c(x) * c(x);
    for (int axis = 0; axis < std::min(dx, dxi); ++axis) sum += x[axis] * (xi[axis] - 0.5);
    return turns * sum;
  };
}

Amplitude random_amplitude(int64_t kind, int dx, int dxi, Random& random) {
  const Ramp a(dx, random);
  const Ramp b(dxi, random);
  switch (kind) {
    case 1:
      return [=](const double* x, const double* xi) { return 1 / std::hypot(1, a(x) - b(xi)); };
    case 2:
      return [=](const double* x, const double* xi) { return 1.0 / Complex(2 + a(x), b(xi)); };
    case 3:
      return [=](const double* x, const double* xi) {
        return std::pow(std::sin(kPi * x[0]), 2) * (2 + a(x) * b(xi)) * std::cos(kPi * b(xi) / 2);
      };
    case 4:
      return [=](const double* x, const double* xi) {
        return std::abs(a(x) - 0.2) < 0.05 || b(xi) > 0.4 ? 0 : 1e-9;
      };
    default:
      return nullptr;
  }
}

}  // namespace

Cloud shaped_cloud(Shape shape, int dimension, int64_t count, uint64_t seed) {
  if (shape == Shape::kGrid) {
    const int64_t side = std::lround(std::pow(count, 1.0 / dimension));
    return grid(std::vector<Axis>(dimension, {side, 0, 1}));
  }
  Cloud cloud = uniform(dimension, count, 0, 1, seed);
  const Cloud centres = uniform(dimension, 3, 0.2, 0.8, seed + 1);
  for (int64_t i = 0; i < count; ++i) {
    double* point = &cloud.coordinates[i * dimension];
    for (int axis = 0; axis < dimension; ++axis) {
      if (shape == Shape::kClusters && i % 4 < 3) {
        point[axis] = centres[i % 4][axis] + std::pow(1e-3, 1.0 / dimension) * (point[axis] - 0.5);
      } else if (shape == Shape::kCurve && axis > 0) {
        point[axis] = 0.5 + 0.4 * std::sin(3 * point[0] + 2 * axis);
      } else if (shape == Shape::kSurface && axis > 1) {
        point[axis] = 0.5 + 0.3 * std::sin(2 * point[0] + axis) * std::cos(3 * point[1]);
      }
    }
  }
  return cloud;
}

RandomProblem random_problem(uint64_t seed, double tolerance, bool unwrapped) {
  Random random(seed);
  const auto dimension = [&] {
    return std::min(unwrapped ? 3 : 4, std::array{1, 1, 1, 2, 2, 2, 2, 3, 3, 4}[random.index(10)]);
  };
  const int dx = dimension();
  const int dxi = random.index(4) == 0 ? dimension() : dx;
  const RandomSide x = random_side(dx, random);
  const RandomSide xi = random_side(dxi, random);

  // From barely oscillating up to the Nyquist rate of the sparser side, or a third of it.
  const double across = std::min(std::pow(x.cloud.size(), 1.0 / x.manifold),
                                 std::pow(xi.cloud.size(), 1.0 / xi.manifold));
  const double reachable = tolerance / 4e-14;
  const double turns = std::min(across * random.uniform(0.05, 1) / (unwrapped ? 3 : 1), reachable);

  const std::array amplitudes{"none", "1/r", "complex", "taper", "mask", "none"};
  const int64_t kind = random.index(amplitudes.size());
  Phase phase = random_phase(dx, dxi, turns, random);
  return {{x.cloud, xi.cloud, std::move(phase), random_amplitude(kind, dx, dxi, random)},
          x.description + "; " + xi.description + "; " + std::to_string(std::lround(turns)) +
              " turns; amplitude " + amplitudes[kind]};
}

}  // namespace problems
