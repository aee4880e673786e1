// Sums over the columns of a real matrix that is in cache, where a call of BLAS costs too much.
#pragma once

#include <array>

#include "base/matrix.hpp"

namespace midbf::simd {

// Returns the sum of all squares. `rows` takes each row's sum, unless it is null.
double sum_squares(View<const double> a, double* rows = nullptr);

// out += the sum over j of weights[j * stride] times column j. The rows are a multiple of 8, and
// both strides may be negative.
void add_columns(View<const double> a, const double* weights, Index stride, double* out);

// out -= the two columns of `pair` times their weights. Returns the sum of the squares of `out`.
double subtract_pair(View<const double> pair, std::array<double, 2> weights, double* out);

struct Remainder {
  double sum = 0;
  Index largest = 0;  // where it first is
};

// norms[i] -= values[i]^2, for a count that is a positive multiple of 8.
Remainder subtract_squares(const double* values, Index count, double* norms);

}  // namespace midbf::simd
