#include "problems/random_problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "problems/quick_cis.hpp"

namespace problems {
namespace {

constexpr double kPi = std::numbers::pi;

double quick_sin(double angle) { return quick_cis(angle * (0.5 / kPi)).imag(); }
double quick_cos(double angle) { return quick_cis(angle * (0.5 / kPi)).real(); }

struct RandomSide {
  Cloud cloud;
  int manifold = 1;  // the dimension that the points fill
  std::string description;
};

RandomSide random_side(int dimension, const Sizes& sizes, Random& random) {
  const std::array names{"grid", "uniform", "clusters", "curve", "surface"};
  const int64_t kind = random.index(std::min(dimension + 2, 5));
  const auto shape = static_cast<Shape>(kind);
  const int64_t count = sizes.draw(random);
  RandomSide side{shaped_cloud(shape, dimension, count, random.index(1 << 30)), dimension, {}};
  if (shape == Shape::kCurve) side.manifold = 1;
  if (shape == Shape::kSurface) side.manifold = 2;
  side.description =
      std::to_string(side.cloud.size()) + " " + names[kind] + " " + std::to_string(dimension) + "D";
  return side;
}

Amplitude random_amplitude(int64_t kind, int dx, int dxi, Random& random) {
  const Ramp a(dx, random);
  const Ramp b(dxi, random);
  switch (kind) {
    case 1:
      return [=](const double* x, const double* xi) {
        return 1 / std::sqrt(1 + std::pow(a(x) - b(xi), 2));
      };
    case 2:
      return [=](const double* x, const double* xi) {
        const Complex z(2 + a(x), b(xi));
        return std::conj(z) / std::norm(z);
      };
    case 3:
      return [=](const double* x, const double* xi) {
        return std::pow(quick_sin(kPi * x[0]), 2) * (2 + a(x) * b(xi)) * quick_cos(kPi * b(xi) / 2);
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

SmoothPhase::SmoothPhase(int dx, int dxi, double turns, Random& random)
    : shared_axes_(std::min(dx, dxi)),
      turns_(turns),
      a_(dx, random),
      b_(dxi, random),
      c_(dx, random),
      d_(dxi, random),
      bend_(random.uniform(0, 0.1)),
      hyperbola_(random.uniform(0, 0.3)),
      chirp_(random.uniform(0, 3)) {}

SmoothPhase::Terms SmoothPhase::of_row(const double* x) const {
  return {x, std::sin(2 * a_(x)), c_(x)};
}

SmoothPhase::Terms SmoothPhase::of_column(const double* xi) const {
  return {xi, std::cos(2 * b_(xi) + 1), d_(xi)};
}

double SmoothPhase::combined(const Terms& x, const Terms& xi) const {
  double sum = bend_ * x.wave * xi.wave +
               hyperbola_ * std::sqrt(2 + std::pow(x.ramp - xi.ramp, 2)) + chirp_ * x.ramp * x.ramp;
  for (int axis = 0; axis < shared_axes_; ++axis) sum += x.point[axis] * (xi.point[axis] - 0.5);
  return turns_ * sum;
}

double SmoothPhase::operator()(const double* x, const double* xi) const {
  return combined(of_row(x), of_column(xi));
}

PhaseColumn SmoothPhase::columns(const Cloud& x) const {
  std::vector<Terms> rows(x.size());
  for (int64_t i = 0; i < x.size(); ++i) rows[i] = of_row(x[i]);
  return [this, rows = std::move(rows)](const double* xi, double* phases) {
    const Terms column = of_column(xi);
    for (const Terms& row : rows) *phases++ = combined(row, column);
  };
}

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

RandomProblem random_problem(uint64_t seed, const Scope& scope) {
  Random random(seed);
  const auto dimension = [&] {
    return std::min(scope.dimensions, std::array{1, 1, 1, 2, 2, 2, 2, 3, 3, 4}[random.index(10)]);
  };
  const int dx = dimension();
  const int dxi = random.index(4) == 0 ? dimension() : dx;
  const Sizes& sizes = scope.sizes(std::max(dx, dxi));
  const RandomSide x = random_side(dx, sizes, random);
  const RandomSide xi = random_side(dxi, sizes, random);

  // The sparser side sets the Nyquist rate.
  const double across = std::min(std::pow(x.cloud.size(), 1.0 / x.manifold),
                                 std::pow(xi.cloud.size(), 1.0 / xi.manifold));
  const double turns = scope.turns(across, random);

  const std::array amplitudes{"none", "1/r", "complex", "taper", "mask", "none"};
  const int64_t kind = scope.amplitudes ? random.index(amplitudes.size()) : 0;
  const SmoothPhase phase(dx, dxi, turns, random);
  return {{x.cloud, xi.cloud, phase, random_amplitude(kind, dx, dxi, random)},
          x.description + "; " + xi.description + "; " + std::to_string(std::lround(turns)) +
              " turns; amplitude " + amplitudes[kind]};
}

}  // namespace problems
