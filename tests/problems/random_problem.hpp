// Seeded random kernels on random geometries.

#pragma once

#include <cstdint>
#include <string>

#include "problems/problem.hpp"

namespace problems {

enum class Shape { kGrid, kUniform, kClusters, kCurve, kSurface };

// About `count` points in the unit cube. Clusters hold three quarters of the points and are a
// thousand times denser than the rest. A surface needs three dimensions, and a curve two.
Cloud shaped_cloud(Shape shape, int dimension, int64_t count, uint64_t seed);

struct RandomProblem {
  Problem problem;
  std::string description;
};

// A smooth phase that is not separable, and whose size lets double precision reach `tolerance`. It
// has one of several kinds of amplitude, or none. One that is to be `unwrapped` has at most three
// dimensions, and is sampled more finely.
RandomProblem random_problem(uint64_t seed, double tolerance, bool unwrapped);

}  // namespace problems
