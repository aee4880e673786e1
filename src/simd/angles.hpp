// Conversions between turns and complex numbers, accurate to rounding.
#pragma once

#include "base/types.hpp"

namespace midbf::simd {

// out[i] = exp(2 pi i turns[i]).
void cis(const double* turns, Index count, Complex* out);

}  // namespace midbf::simd
