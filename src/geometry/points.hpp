// A set of points.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/matrix.hpp"

namespace midbf {

// Geometry goes by the first coordinates. The others ride along: only a phase can tell what they
// mean.
inline constexpr Index kMaxDimension = 4;
inline constexpr Index kMaxCoordinates = 16;
inline constexpr Index kMaxPoints = (Index{1} << 31) - 1;

// Of a grid. As a real number it cannot wrap round.
inline double site_count(Indices shape) {
  double count = 1;
  for (const Index length : shape) count *= static_cast<double>(length);
  return count;
}

class Points {
 public:
  // Copies the columns of `coordinates`, and refuses any that is not finite.
  explicit Points(View<const double> coordinates);
  // The same, declared to be a grid in index space whose last axis runs fastest. `shape` has at
  // most kMaxDimension lengths, whose product is the number of points, or none. Coordinates past
  // `most_dimension` ride along.
  Points(View<const double> coordinates, std::vector<Index> shape,
         Index most_dimension = kMaxDimension);

  Index size() const { return coordinates_.columns(); }
  Index dimension() const { return coordinates_.rows(); }
  const Matrix<double>& coordinates() const { return coordinates_; }
  const Matrix<double>& riders() const { return riders_; }
  Index all_coordinates() const { return dimension() + riders_.rows(); }
  double coordinate(Index axis, Index point) const {
    return axis < dimension() ? coordinates_(axis, point) : riders_(axis - dimension(), point);
  }
  const std::vector<Index>& shape() const { return shape_; }  // empty unless it was declared

  // Those of `members`, without a shape.
  Points among(Indices members) const;
  // The same points, of which no more than the first `dimension` coordinates are the position.
  Points placed_by(Index dimension) const;

  // The points centred on the origin, with each axis scaled to an extent of 1 (or 0), so that
  // neither offsets nor units matter.
  Matrix<double> normalized() const;

 private:
  Matrix<double> joined(Indices members) const;

  Matrix<double> coordinates_;
  Matrix<double> riders_;
  std::vector<Index> shape_;
};

using SharedPoints = std::shared_ptr<const Points>;

}  // namespace midbf
