// The size of complex numbers, to within a factor of sqrt(2) and far more cheaply than by abs.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.hpp"

namespace midbf {

inline double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

inline double largest_magnitude(std::span<const Complex> values) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, magnitude(value));
  return largest;
}

}  // namespace midbf
