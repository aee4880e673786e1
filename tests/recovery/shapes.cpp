#include "shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <sstream>

#include "problems/random.hpp"

namespace midbf::testing {
namespace {

using problems::Cloud;
using problems::Complex;
using problems::Random;
using std::numbers::pi;
using Point = std::array<double, 3>;

Cloud shuffled(Cloud cloud, Random& random) {
  double* data = cloud.coordinates.data();
  const int d = cloud.dimension;
  for (int64_t i = cloud.size() - 1; i > 0; --i) {
    const int64_t j = random.index(i);
    std::swap_ranges(data + i * d, data + (i + 1) * d, data + j * d);
  }
  return cloud;
}

std::vector<double> draw_point(Shape shape, int64_t i, const Cloud& earlier, Random& random) {
  const double s = random.uniform();
  const double t = random.uniform();
  const double angle = 2 * pi * s;
  switch (shape) {
    case Shape::kScatteredLine:
      return {s};
    case Shape::kVolume:
      return {s, t, random.uniform()};
    case Shape::kClusters:
      return {0.1 * s + (i % 3 == 1 ? 0.9 : 0), 0.1 * t + (i % 3 == 2 ? 0.9 : 0)};
    case Shape::kGraded:
      return i % 2 == 0 ? std::vector{s, t} : std::vector{0.3 + 0.03 * s, 0.6 + 0.03 * t};
    case Shape::kDuplicates:
      if (i % 3 == 0) return {s, t};
      return {earlier[i - 1][0] + (i % 3 == 2 ? 1e-13 : 0), earlier[i - 1][1]};
    case Shape::kTiltedLine:
      return {s, 1 - s, 0.2 + 0.5 * s};
    case Shape::kTiltedPlane:
      return {s, t, 0.3 * s + 0.6 * t};
    case Shape::kHelix:
      return {0.5 + 0.5 * std::cos(2 * angle), 0.5 + 0.5 * std::sin(2 * angle), s};
    case Shape::kSkewLines:
      return i % 2 == 0 ? std::vector{s, 0.5, 0.0} : std::vector{0.5, s, 1.0};
    case Shape::kCircle:
      return {0.5 + 0.5 * std::cos(angle), 0.5 + 0.5 * std::sin(angle)};
    case Shape::kSphere: {
      const double radius = std::sqrt(t * (1 - t));
      return {0.5 + radius * std::cos(angle), 0.5 + radius * std::sin(angle), t};
    }
    default:
      return {s, t};
  }
}

// The map from the unit cube to the user's coordinates, and back.
struct Units {
  int dimension = 0;
  Point scale{};
  Point shift{};

  Units(Cloud& cloud, Random& random) : dimension(cloud.dimension) {
    const bool plain = random.index(2) == 0;
    for (int a = 0; a < dimension; ++a) {
      scale[a] = plain ? 1 : std::pow(10, random.uniform(-4, 4));
      shift[a] = plain ? 0 : scale[a] * random.uniform(-1000, 1000);
    }
    for (std::size_t k = 0; k < cloud.coordinates.size(); ++k) {
      cloud.coordinates[k] = cloud.coordinates[k] * scale[k % dimension] + shift[k % dimension];
    }
  }

  Point operator()(const double* point) const {
    Point unit{};
    for (int a = 0; a < dimension; ++a) unit[a] = (point[a] - shift[a]) / scale[a];
    return unit;
  }
};

using Function = std::function<double(const Point&, const Point&)>;

double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

double distance(const Point& x, const Point& y, double gap) {
  return std::hypot(x[0] - y[0] + gap, x[1] - y[1], x[2] - y[2]);
}

Function random_phase(int kind, Random& random) {
  const Point p{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
  const Point q{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
  return [=](const Point& x, const Point& y) {
    const Point k{y[0] - 0.5, y[1] - 0.5, y[2] - 0.5};
    switch (kind) {
      case 0:
        return dot(x, k);
      case 1:
        return dot(x, k) + (2 + std::sin(4 * dot(p, x))) / 8 * std::sqrt(dot(k, k));
      case 2:
        return dot(x, k) + 0.2 * std::sin(2 * dot(p, x) * dot(q, y)) + 9 * dot(x, x);
      case 3:
        return 4 * distance(x, y, 5);
      default:
        return y[0] * std::sqrt(1 + x[0] * x[0] + x[1] * x[1] * y[1] * y[1]);
    }
  };
}

std::function<Complex(const Point&, const Point&)> random_amplitude(int kind) {
  return [=](const Point& x, const Point& y) -> Complex {
    switch (kind) {
      case 1:
        return 1e-6 / distance(x, y, 5);
      case 2:
        return std::pow(std::sin(pi * x[0]), 2) * std::exp(-30 * (y[0] - 0.5) * (y[0] - 0.5));
      case 3:
        return {1 + 0.3 * x[0] * y[0], 0.5 * (x[0] - y[0])};
      default:  // a mask that falls anywhere
        return std::sin(997 * x[0]) > 0.5 || std::sin(1009 * y[0]) > 0.8 ? 0 : 2 + x[0] * y[0];
    }
  };
}

}  // namespace

Cloud make_cloud(Shape shape, int64_t count, uint64_t seed) {
  Random random(seed);
  const auto side = [&](double power) { return std::llround(std::pow(count, power)); };
  if (shape == Shape::kLine) return problems::grid({{count}});
  if (shape == Shape::kGrid)
    return shuffled(problems::grid({{side(0.5)}, {side(0.5) + 3}}), random);
  if (shape == Shape::kCube)
    return problems::grid({{side(1. / 3)}, {side(1. / 3)}, {side(1. / 3)}});
  Cloud cloud;
  for (int64_t i = 0; i < count; ++i) {
    const std::vector<double> point = draw_point(shape, i, cloud, random);
    cloud.dimension = static_cast<int>(point.size());
    cloud.coordinates.insert(cloud.coordinates.end(), point.begin(), point.end());
  }
  return cloud;
}

RandomCase random_case(uint64_t seed) {
  Random random(seed);
  RandomCase result;
  problems::Problem& problem = result.problem;
  std::ostringstream description;
  for (Cloud* cloud : {&problem.x, &problem.xi}) {
    const auto shape = static_cast<Shape>(random.index(kShapeCount));
    *cloud = make_cloud(shape, 500 + random.index(2500), random.index(1000));
    description << "shape " << static_cast<int>(shape) << " of " << cloud->size() << ", ";
  }
  const Units x_units(problem.x, random);
  const Units xi_units(problem.xi, random);
  const int phase_kind = static_cast<int>(random.index(5));
  const int amplitude_kind = static_cast<int>(std::max<int64_t>(random.index(7) - 2, 0));
  const double nyquist = std::pow(std::min(problem.x.size(), problem.xi.size()),
                                  1.0 / std::max(problem.x.dimension, problem.xi.dimension));
  const double frequency = nyquist * random.uniform(0.1, 1);
  problem.phase = [=, phase = random_phase(phase_kind, random)](const double* x, const double* xi) {
    return frequency * phase(x_units(x), xi_units(xi));
  };
  if (amplitude_kind > 0) {
    problem.amplitude = [=, a = random_amplitude(amplitude_kind)](const double* x,
                                                                  const double* xi) {
      return a(x_units(x), xi_units(xi));
    };
  }
  // Not below the rounding error of the phase.
  result.target = std::max(std::pow(10, random.uniform(-12.7, -2.7)), 3e-13 * frequency);
  description << "phase " << phase_kind << " times " << frequency << ", amplitude "
              << amplitude_kind << ", target " << result.target << ", seed " << seed;
  result.description = description.str();
  return result;
}

}  // namespace midbf::testing
