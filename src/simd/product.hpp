// The GEMM of the apply. Its operands are small and already in cache, so it neither packs nor
// locks nor allocates, all of which BLAS does.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "base/types.hpp"

namespace midbf::simd {

// c = a b, or c += a b. The rows of b and c are contiguous; a may have any strides, so that a
// transpose costs nothing.
template <class Real>
struct Product {
  Index rows = 0;
  Index inner = 0;
  Index width = 0;  // even
  const Real* a = nullptr;
  Index a_row_stride = 0;
  Index a_inner_stride = 0;
  const Real* b = nullptr;
  Index b_stride = 0;
  Real* c = nullptr;
  Index c_stride = 0;
  bool accumulate = false;
};

// Memory that the caller needs next. A product prefetches it a little at a time, which hides the
// transfer behind the arithmetic.
using Upcoming = std::array<std::span<const std::byte>, 3>;

void multiply(const Product<double>& product, const Upcoming& upcoming = {});
void multiply(const Product<float>& product, const Upcoming& upcoming = {});

void widen(const float* values, Index count, double* out);

}  // namespace midbf::simd
