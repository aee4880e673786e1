// How recovery compares the sizes of numbers.
#pragma once

#include <limits>

#include "base/magnitude.hpp"

namespace midbf {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// Of the largest value: the product of two such stays normal.
inline constexpr double kNegligible = 1e-100;

// Of a point set's extent: points this close are one point, and slopes between them are rounding.
inline constexpr double kCoincident = 1e-12;

// A sample of this size gives a mean or a quantile to about a twentieth.
inline constexpr Index kSample = 512;

// Of a line's largest entry. Noise is no threat to a strong entry, so roots and random lines are
// strong ones. A faint entry may be noise, or lie next to a change of sign.
inline constexpr double kStrong = 0.3;
inline constexpr double kFaint = 0.04;

// Noise varies less than this from place to place, even under a taper. What is this many times
// larger is something else.
inline constexpr double kAboveNoise = 30;

// 1 / z, in range for any normal z and far faster than the general division.
inline Complex reciprocal(Complex z) {
  const double scale = 1 / magnitude(z);
  return std::conj(z * scale) * (scale / std::norm(z * scale));
}

}  // namespace midbf
