// Sums of squares of a real matrix.
#pragma once

#include "base/matrix.hpp"

namespace midbf::simd {

// Returns the total. `rows` takes each row's sum, unless it is null.
double sum_squares(View<const double> a, double* rows = nullptr);

}  // namespace midbf::simd
