// Angles measured in turns.
#pragma once

#include <cmath>

#include "base/types.hpp"

namespace midbf {

// The representative in [-1/2, 1/2].
inline double wrap(double turns) { return turns - std::rint(turns); }

// The nearest whole number, below 2^51 in size. Unlike rint, a loop over it vectorizes on any
// target.
inline double whole_turns(double turns) {
  constexpr double kNoFraction = 0x1.8p52;
  return (turns + kNoFraction) - kNoFraction;
}

// exp(2 pi i turns). Wrapping first is exact, and keeps the digits of a large phase.
inline Complex cis(double turns) {
  const double angle = kTwoPi * wrap(turns);
  return {std::cos(angle), std::sin(angle)};
}

inline double turns_of(Complex value) { return std::arg(value) / kTwoPi; }

}  // namespace midbf
