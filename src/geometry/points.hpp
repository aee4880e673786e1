// A set of points.
#pragma once

#include <memory>
#include <span>

#include "base/matrix.hpp"

namespace midbf {

inline constexpr Index kMaxDimension = 4;
inline constexpr Index kMaxPoints = (Index{1} << 31) - 1;

class Points {
 public:
  // Copies the columns of `coordinates`, and refuses any that is not finite.
  explicit Points(View<const double> coordinates);

  Index size() const { return coordinates_.columns(); }
  Index dimension() const { return coordinates_.rows(); }
  const Matrix<double>& coordinates() const { return coordinates_; }

  // The points centred on the origin, with each axis scaled to an extent of 1 (or 0), so that
  // neither offsets nor units matter.
  Matrix<double> normalized() const;

 private:
  Matrix<double> coordinates_;
};

using SharedPoints = std::shared_ptr<const Points>;

}  // namespace midbf
