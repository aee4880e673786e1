// How recovery compares the sizes of numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/types.hpp"

namespace midbf {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// Of the largest value: the product of two such stays normal.
inline constexpr double kNegligible = 1e-100;

// Within a factor of sqrt(2) of |z|, and much cheaper.
inline double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

}  // namespace midbf
