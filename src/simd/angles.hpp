// Conversions between turns and complex numbers, accurate to rounding.
#pragma once

#include "base/types.hpp"

namespace midbf::simd {

// out[i] = exp(2 pi i turns[i]).
void cis(const double* turns, Index count, Complex* out);

// factor factors[i] values[i] = moduli[i] exp(2 pi i turns[i]), with turns in [-1/2, 1/2].
struct Polar {
  Index count = 0;
  const Complex* values = nullptr;
  const Complex* factors = nullptr;
  Complex factor = 1;
  double floor = 0;  // a value with neither part above it has no angle, and its turns are NaN
  double* moduli = nullptr;
  double* turns = nullptr;
};

// Returns the farthest that a modulus is from 1, or infinity if one is NaN.
double convert(const Polar& polar);

}  // namespace midbf::simd
