// Point sets of many shapes, and random smooth kernels on them.
#pragma once

#include <string>

#include "problems/problem.hpp"

namespace midbf::testing {

enum class Shape {
  kLine,           // a uniform grid in one dimension
  kScatteredLine,  // random points in one dimension
  kGrid,           // in two dimensions, shuffled
  kCube,           // a grid in three
  kScattered,      // in two
  kVolume,         // in three
  kClusters,       // three, far apart
  kGraded,         // a thousand times denser in one part
  kDuplicates,     // each point three times, once not quite
  kTiltedLine,     // in space
  kTiltedPlane,    // in space
  kHelix,
  kSkewLines,  // whose Delaunay triangulation has N^2 cells
  kCircle,
  kSphere,
};
inline constexpr int kShapeCount = 15;

// About `count` points within the unit cube of the shape's dimension.
problems::Cloud make_cloud(Shape shape, int64_t count, uint64_t seed);

struct RandomCase {
  problems::Problem problem;
  double target = 0;
  std::string description;
};

// A smooth phase of low rank that turns about as fast as the points allow, with any amplitude, on
// any two shapes, in any units.
RandomCase random_case(uint64_t seed);

}  // namespace midbf::testing
