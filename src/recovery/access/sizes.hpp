// How recovery compares the sizes of numbers.
#pragma once

#include <limits>

#include "base/magnitude.hpp"

namespace midbf {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// Of the largest value: the product of two such stays normal.
inline constexpr double kNegligible = 1e-100;

}  // namespace midbf
