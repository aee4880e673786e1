// A set of points.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/matrix.hpp"

namespace midbf {

inline constexpr Index kMaxDimension = 4;
inline constexpr Index kMaxPoints = (Index{1} << 31) - 1;

class Points {
 public:
  // Copies the columns of `coordinates`, and refuses any that is not finite.
  explicit Points(View<const double> coordinates);
  // The same, declared to be a grid in index space whose last axis runs fastest. `shape` has at
  // most kMaxDimension lengths, whose product is the number of points, or none.
  Points(View<const double> coordinates, std::vector<Index> shape);

  Index size() const { return coordinates_.columns(); }
  Index dimension() const { return coordinates_.rows(); }
  const Matrix<double>& coordinates() const { return coordinates_; }
  const std::vector<Index>& shape() const { return shape_; }  // empty unless it was declared

  // The points centred on the origin, with each axis scaled to an extent of 1 (or 0), so that
  // neither offsets nor units matter.
  Matrix<double> normalized() const;

 private:
  Matrix<double> coordinates_;
  std::vector<Index> shape_;
};

using SharedPoints = std::shared_ptr<const Points>;

}  // namespace midbf
