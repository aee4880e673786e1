#include "simd/product.hpp"

#include <algorithm>
#include <array>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Six rows of this many vectors fill three quarters of the registers.
constexpr int kStripVectors = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 2 : 4;

template <int Rows, int Vectors, class D, class Real>
HWY_INLINE void product_block(D d, const Product<Real>& p, Index row) {
  constexpr Index kStep = hn::MaxLanes(D());
  const Real* a = p.a + row * p.a_row_stride;
  const Real* b = p.b;
  Real* c = p.c + row * p.c_stride;
  std::array<hn::Vec<D>, Rows * Vectors> sums;
#pragma GCC unroll 24
  for (int s = 0; s < Rows * Vectors; ++s) sums[s] = hn::Zero(d);
  for (Index j = 0; j < p.inner; ++j, a += p.a_inner_stride, b += p.b_stride) {
    std::array<hn::Vec<D>, Vectors> values;
#pragma GCC unroll 4
    for (int v = 0; v < Vectors; ++v) values[v] = hn::LoadU(d, b + v * kStep);
#pragma GCC unroll 8
    for (int i = 0; i < Rows; ++i) {
      const auto factor = hn::Set(d, a[i * p.a_row_stride]);
#pragma GCC unroll 4
      for (int v = 0; v < Vectors; ++v) {
        sums[i * Vectors + v] = hn::MulAdd(factor, values[v], sums[i * Vectors + v]);
      }
    }
  }
#pragma GCC unroll 24
  for (int s = 0; s < Rows * Vectors; ++s) {
    Real* out = c + (s / Vectors) * p.c_stride + (s % Vectors) * kStep;
    hn::StoreU(p.accumulate ? hn::Add(sums[s], hn::LoadU(d, out)) : sums[s], d, out);
  }
}

// Takes as many strips of `Vectors` vectors as fit off the left of the product.
template <int Vectors, class D, class Real>
HWY_NOINLINE void product_strips(D d, Product<Real>& rest) {
  constexpr Index kWidth = Vectors * hn::MaxLanes(D());
  constexpr int kRows = Vectors == 1 ? 8 : 6;
  Product<Real> p = rest;
  for (; p.width >= kWidth; p.width -= kWidth, p.b += kWidth, p.c += kWidth) {
    Index row = 0;
    for (; row + kRows <= p.rows; row += kRows) product_block<kRows, Vectors>(d, p, row);
    if ((p.rows - row) & 4) product_block<4, Vectors>(d, p, std::exchange(row, row + 4));
    if ((p.rows - row) & 2) product_block<2, Vectors>(d, p, std::exchange(row, row + 2));
    if (row < p.rows) product_block<1, Vectors>(d, p, row);
  }
  rest = p;
}

template <class Real>
HWY_INLINE void product_any(const Product<Real>& whole) {
  const hn::ScalableTag<Real> d;
  constexpr Index kStep = hn::MaxLanes(d);
  // The rows of b that are in use at a time stay in the first-level cache.
  constexpr Index kPanelBytes = Index{24} * 1024;
  const Index row_bytes = std::max<Index>(whole.b_stride * sizeof(Real), 64);
  const Index panels = std::max<Index>(ceil_div(whole.inner * row_bytes, kPanelBytes), 1);
  const Index panel = std::max<Index>(ceil_div(whole.inner, panels), 1);
  for (Index first = 0; first == 0 || first < whole.inner; first += panel) {
    Product<Real> p = whole;
    p.inner = std::min(panel, whole.inner - first);
    p.a += first * p.a_inner_stride;
    p.b += first * p.b_stride;
    p.accumulate = whole.accumulate || first > 0;
    if (p.width >= kStripVectors * kStep) product_strips<kStripVectors>(d, p);
    if (p.width >= 2 * kStep) product_strips<2>(d, p);
    if (p.width >= kStep) product_strips<1>(d, p);
    if (p.width >= 8) product_strips<1>(hn::CappedTag<Real, 8>(), p);
    if (p.width >= 4) product_strips<1>(hn::CappedTag<Real, 4>(), p);
    if (p.width >= 2) product_strips<1>(hn::CappedTag<Real, 2>(), p);
  }
}

void double_product(const Product<double>& product) { product_any(product); }
void single_product(const Product<float>& product) { product_any(product); }

void widen_array(const float* values, Index count, double* out) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> narrow;
  constexpr Index kStep = hn::MaxLanes(d);
  Index i = 0;
  for (; i + kStep <= count; i += kStep) {
    hn::StoreU(hn::PromoteTo(d, hn::LoadU(narrow, values + i)), d, out + i);
  }
  for (; i < count; ++i) out[i] = values[i];
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(double_product);
HWY_EXPORT(single_product);
HWY_EXPORT(widen_array);

void multiply(const Product<double>& product) { HWY_DYNAMIC_DISPATCH(double_product)(product); }
void multiply(const Product<float>& product) { HWY_DYNAMIC_DISPATCH(single_product)(product); }

void widen(const float* values, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(widen_array)(values, count, out);
}

}  // namespace midbf::simd
#endif
