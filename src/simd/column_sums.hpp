// Sums over the columns of a real matrix that is in cache, where a call of BLAS costs too much.
#pragma once

#include "base/matrix.hpp"

namespace midbf::simd {

// Returns the sum of all squares. `rows` takes each row's sum, unless it is null.
double sum_squares(View<const double> a, double* rows = nullptr);

// out += the sum over j of weights[j * stride] times column j. The rows are a multiple of 8.
void add_columns(View<const double> a, const double* weights, Index stride, double* out);

}  // namespace midbf::simd
