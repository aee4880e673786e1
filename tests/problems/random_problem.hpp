// Seeded random smooth kernels on random geometries.

#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>

#include "problems/problem.hpp"
#include "problems/random.hpp"
#include "problems/table.hpp"

namespace problems {

enum class Shape { kGrid, kUniform, kClusters, kCurve, kSurface };

// About `count` points in the unit cube. Clusters hold three quarters of the points and are a
// thousand times denser than the rest. A surface needs three dimensions, and a curve two.
Cloud shaped_cloud(Shape shape, int dimension, int64_t count, uint64_t seed);

// A random linear function with values in [-1, 1] on the unit cube.
class Ramp {
 public:
  Ramp(int dimension, Random& random) : dimension_(dimension) {
    for (double& slope : slopes_)
      slope = random.uniform(0.5, 2) * (random.index(2) ? 1 : -1) / dimension;
  }
  double operator()(const double* point) const {
    double sum = slopes_[0] * (point[0] - 0.5);
    for (int axis = 1; axis < 4; ++axis) {  // a fixed count, which the compiler unrolls
      if (axis < dimension_) sum += slopes_[axis] * (point[axis] - 0.5);
    }
    return sum;
  }

 private:
  int dimension_;
  std::array<double, 4> slopes_{};
};

// `turns` times the sum of x . (xi - 1/2), a bend, a hyperbola and a chirp.
class SmoothPhase {
 public:
  SmoothPhase(int dx, int dxi, double turns, Random& random);

  double operator()(const double* x, const double* xi) const;

  // The same values, with what depends on one point computed once. It refers to `x` and to this.
  PhaseColumn columns(const Cloud& x) const;

 private:
  struct Terms {
    const double* point;
    double wave;
    double ramp;
  };
  Terms of_row(const double* x) const;
  Terms of_column(const double* xi) const;
  double combined(const Terms& x, const Terms& xi) const;

  int shared_axes_;
  double turns_;
  Ramp a_, b_, c_, d_;
  double bend_, hyperbola_, chirp_;
};

// The range of the number of points on a side.
struct Sizes {
  double low = 1500;
  double high = 8000;

  int64_t draw(Random& random) const { return static_cast<int64_t>(random.log_uniform(low, high)); }
};

// The bounds on a random kernel.
struct Scope {
  double tolerance = 1e-6;  // that double precision must be able to reach
  Sizes on_a_line{};
  Sizes in_space{};  // in two dimensions or more
  int dimensions = 4;
  double oversampling = 1;  // the least, over the Nyquist rate
  bool amplitudes = true;

  const Sizes& sizes(int dimension) const { return dimension == 1 ? on_a_line : in_space; }

  // The size of a phase, from barely oscillating up to `nyquist`. A phase of P turns is known to
  // about 1e-15 P, a formula's terms add up to a few P, and a fit needs room above its noise.
  double turns(double nyquist, Random& random) const {
    return std::min(nyquist * random.uniform(0.05, 1) / oversampling, tolerance / 4e-14);
  }
};

struct RandomProblem {
  Problem problem;  // its phase is a SmoothPhase
  std::string description;
};

// A smooth phase that is not separable, on points in the unit cube. It has one of several kinds of
// amplitude, or none.
RandomProblem random_problem(uint64_t seed, const Scope& scope);

}  // namespace problems
