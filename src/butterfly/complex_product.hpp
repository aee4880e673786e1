// Complex matrices, held as [real part | imaginary part], applied through the real GEMM. Vectors
// are rows of `count` complex numbers.
#pragma once

#include "simd/product.hpp"

namespace midbf {

// out (+)= matrix in. `in` has room for as many rows again.
template <class Real>
void complex_product(const Real* matrix, Index rows, Index columns, Real* in, Real* out,
                     Index count, bool accumulate) {
  Real* turned = in + 2 * count * columns;
  for (Index i = 0; i < count * columns; ++i) {
    turned[2 * i] = -in[2 * i + 1];
    turned[2 * i + 1] = in[2 * i];
  }
  simd::multiply(simd::Product<Real>{.rows = rows,
                                     .inner = 2 * columns,
                                     .width = 2 * count,
                                     .a = matrix,
                                     .a_row_stride = 1,
                                     .a_inner_stride = rows,
                                     .b = in,
                                     .b_stride = 2 * count,
                                     .c = out,
                                     .c_stride = 2 * count,
                                     .accumulate = accumulate});
}

// out = matrix^T in. `out` has room for as many rows again.
template <class Real>
void complex_transposed_product(const Real* matrix, Index rows, Index columns, const Real* in,
                                Real* out, Index count) {
  simd::multiply(simd::Product<Real>{.rows = 2 * columns,
                                     .inner = rows,
                                     .width = 2 * count,
                                     .a = matrix,
                                     .a_row_stride = rows,
                                     .a_inner_stride = 1,
                                     .b = in,
                                     .b_stride = 2 * count,
                                     .c = out,
                                     .c_stride = 2 * count});
  const Real* imaginary = out + 2 * count * columns;
  for (Index i = 0; i < count * columns; ++i) {
    out[2 * i] -= imaginary[2 * i + 1];
    out[2 * i + 1] += imaginary[2 * i];
  }
}

}  // namespace midbf
