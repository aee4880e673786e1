// Conversions between turns and complex numbers, accurate to rounding.
#pragma once

#include "base/types.hpp"

namespace midbf::simd {

// out[i] = exp(2 pi i turns[i]).
void cis(const double* turns, Index count, Complex* out);

// values[i] = moduli[i] exp(2 pi i turns[i]), with turns in [-1/2, 1/2].
void polar(const Complex* values, Index count, double* moduli, double* turns);

}  // namespace midbf::simd
