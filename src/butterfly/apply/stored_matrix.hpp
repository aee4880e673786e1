// A column-major matrix within a butterfly's Numbers, ready to act on rows of `width` real numbers.
#pragma once

#include "butterfly/form/numbers.hpp"
#include "simd/product.hpp"
#include "simd/thin_product.hpp"

namespace midbf {

template <class Real>
class StoredMatrix {
 public:
  // `scratch` takes the matrix if it must be widened. A complex matrix has all its real columns and
  // then all its imaginary ones, and `columns` counts both.
  StoredMatrix(const Numbers& numbers, Index first, Index rows, Index columns, Index width,
               Real* scratch)
      : rows_(rows), columns_(columns), width_(width) {
    if (numbers.single() && simd::is_thin(width)) {
      singles_ = numbers.data<float>() + first;
    } else {
      values_ = numbers.read(first, rows * columns, scratch);
    }
  }

  // out = matrix in or out = matrix^T in, or the same added to `out`. Rows that are not thin may
  // be used in part, up to `length`.
  void multiply(bool transposed, const Real* in, Real* out, Index length, bool accumulate,
                const simd::Upcoming& upcoming = {}) const {
    const auto thin = [&]<class Stored>(const Stored* a) {
      simd::multiply(simd::ThinProduct<Stored, Real>{a, rows_, columns_, transposed, width_, in,
                                                     out, accumulate});
    };
    if (singles_ != nullptr) return thin(singles_);
    if (simd::is_thin(width_)) return thin(values_);
    simd::multiply(simd::Product<Real>{.rows = transposed ? columns_ : rows_,
                                       .inner = transposed ? rows_ : columns_,
                                       .width = length,
                                       .a = values_,
                                       .a_row_stride = transposed ? rows_ : 1,
                                       .a_inner_stride = transposed ? 1 : rows_,
                                       .b = in,
                                       .b_stride = width_,
                                       .c = out,
                                       .c_stride = width_,
                                       .accumulate = accumulate},
                   upcoming);
  }

  // For a complex matrix and rows of complex numbers: out (+)= matrix in. `in` has room for as many
  // rows again.
  void multiply_complex(Real* in, Real* out, bool accumulate) const {
    const Index size = width_ * columns_ / 2;
    Real* turned = in + size;
    for (Index i = 0; i < size; i += 2) {
      turned[i] = -in[i + 1];
      turned[i + 1] = in[i];
    }
    multiply(false, in, out, width_, accumulate);
  }

  // The same for out = matrix^T in. `out` has room for as many rows again.
  void multiply_complex_transposed(const Real* in, Real* out) const {
    multiply(true, in, out, width_, false);
    const Index size = width_ * columns_ / 2;
    const Real* imaginary = out + size;
    for (Index i = 0; i < size; i += 2) {
      out[i] -= imaginary[i + 1];
      out[i + 1] += imaginary[i];
    }
  }

 private:
  Index rows_;
  Index columns_;
  Index width_;
  const float* singles_ = nullptr;  // if a thin product reads them as they are
  const Real* values_ = nullptr;
};

}  // namespace midbf
