// The size of complex numbers, to within a factor of sqrt(2) and far more cheaply than by abs.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/matrix.hpp"

namespace midbf {

inline double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

inline double largest_magnitude(std::span<const Complex> values) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, magnitude(value));
  return largest;
}

// The root-mean-square size of a block, or 1 if that is 0. It neither overflows nor underflows.
inline double typical_size(const Matrix<Complex>& block) {
  const double largest = largest_magnitude(block.values());
  if (!std::isnormal(largest)) return 1;
  double sum = 0;
  for (const Complex value : block.values()) sum += std::norm(value / largest);
  return largest * std::sqrt(sum / static_cast<double>(block.size()));
}

}  // namespace midbf
