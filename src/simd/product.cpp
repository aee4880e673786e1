#include "simd/product.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "simd/unroll.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Six rows of this many vectors fill three quarters of the registers.
constexpr int kStripVectors = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 2 : 4;

// Spreads the upcoming memory over the steps of a product's inner loops.
class Prefetcher {
 public:
  Prefetcher(const Upcoming& upcoming, Index steps) : upcoming_(upcoming) {
    constexpr double kLine = 64;
    constexpr double kLead = 1.25;  // a loop does not go on to the next span
    std::size_t bytes = 0;
    for (const auto span : upcoming) bytes += span.size();
    stride_ = static_cast<Index>(std::min(kLine, kLead * bytes / (steps + 1) + 1));
  }

  // The first address and the stride for a loop of this many steps, or else a stride of 0.
  std::pair<const std::byte*, Index> take(Index steps, const void* otherwise) {
    while (next_ < upcoming_.size() && done_ >= std::ssize(upcoming_[next_])) {
      ++next_;
      done_ = 0;
    }
    if (next_ == upcoming_.size()) return {static_cast<const std::byte*>(otherwise), 0};
    return {upcoming_[next_].data() + std::exchange(done_, done_ + steps * stride_), stride_};
  }

 private:
  const Upcoming& upcoming_;
  Index stride_;
  std::size_t next_ = 0;
  Index done_ = 0;
};

template <int Rows, int Vectors, class D, class Real>
HWY_INLINE void product_block(D d, const Product<Real>& p, Index row, Prefetcher& prefetcher) {
  constexpr Index kStep = hn::MaxLanes(D());
  const Real* a = p.a + row * p.a_row_stride;
  const Real* b = p.b;
  Real* c = p.c + row * p.c_stride;
  std::array<hn::Vec<D>, Rows * Vectors> sums;
  MIDBF_UNROLL
  for (int s = 0; s < Rows * Vectors; ++s) {
    // Each sum is then one chain, whose bits do not depend on how the product is cut up.
    sums[s] = p.accumulate ? hn::LoadU(d, c + (s / Vectors) * p.c_stride + (s % Vectors) * kStep)
                           : hn::Zero(d);
  }
  auto [ahead, stride] = prefetcher.take(p.inner, b);
  for (Index j = 0; j < p.inner; ++j, a += p.a_inner_stride, b += p.b_stride, ahead += stride) {
    __builtin_prefetch(ahead, 0, 2);
    std::array<hn::Vec<D>, Vectors> values;
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) values[v] = hn::LoadU(d, b + v * kStep);
    MIDBF_UNROLL
    for (int i = 0; i < Rows; ++i) {
      const auto factor = hn::Set(d, a[i * p.a_row_stride]);
      MIDBF_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        sums[i * Vectors + v] = hn::MulAdd(factor, values[v], sums[i * Vectors + v]);
      }
    }
  }
  MIDBF_UNROLL
  for (int s = 0; s < Rows * Vectors; ++s) {
    Real* out = c + (s / Vectors) * p.c_stride + (s % Vectors) * kStep;
    hn::StoreU(sums[s], d, out);
  }
}

// Takes as many strips of `Vectors` vectors as fit off the left of the product.
template <int Vectors, class D, class Real>
HWY_NOINLINE void product_strips(D d, Product<Real>& rest, Prefetcher& prefetcher) {
  constexpr Index kWidth = Vectors * hn::MaxLanes(D());
  constexpr int kRows = Vectors == 1 ? 8 : 6;
  Product<Real> p = rest;
  for (; p.width >= kWidth; p.width -= kWidth, p.b += kWidth, p.c += kWidth) {
    Index row = 0;
    for (; row + kRows <= p.rows; row += kRows)
      product_block<kRows, Vectors>(d, p, row, prefetcher);
    if ((p.rows - row) & 4)
      product_block<4, Vectors>(d, p, std::exchange(row, row + 4), prefetcher);
    if ((p.rows - row) & 2)
      product_block<2, Vectors>(d, p, std::exchange(row, row + 2), prefetcher);
    if (row < p.rows) product_block<1, Vectors>(d, p, row, prefetcher);
  }
  rest = p;
}

template <class Real>
HWY_INLINE void product_any(const Product<Real>& whole, const Upcoming& upcoming) {
  const hn::ScalableTag<Real> d;
  constexpr Index kStep = hn::MaxLanes(d);
  // The rows of b that are in use at a time stay in the first-level cache.
  constexpr Index kPanelBytes = Index{24} * 1024;
  const Index row_bytes = std::max<Index>(whole.b_stride * sizeof(Real), 64);
  const Index panels = ceil_div(whole.inner * row_bytes, kPanelBytes);
  const Index panel = panels > 1 ? ceil_div(whole.inner, panels) : whole.inner + 1;
  Prefetcher prefetcher(
      upcoming, whole.rows / 6 * whole.inner * ceil_div(whole.width, kStripVectors * kStep));
  for (Index first = 0; first == 0 || first < whole.inner; first += panel) {
    Product<Real> p = whole;
    p.inner = std::min(panel, whole.inner - first);
    p.a += first * p.a_inner_stride;
    p.b += first * p.b_stride;
    p.accumulate = whole.accumulate || first > 0;
    if (p.width >= kStripVectors * kStep) product_strips<kStripVectors>(d, p, prefetcher);
    if (p.width >= 2 * kStep) product_strips<2>(d, p, prefetcher);
    if (p.width >= kStep) product_strips<1>(d, p, prefetcher);
    if (p.width >= 8) product_strips<1>(hn::CappedTag<Real, 8>(), p, prefetcher);
    if (p.width >= 4) product_strips<1>(hn::CappedTag<Real, 4>(), p, prefetcher);
    if (p.width >= 2) product_strips<1>(hn::CappedTag<Real, 2>(), p, prefetcher);
  }
}

void double_product(const Product<double>& p, const Upcoming& next) { product_any(p, next); }
void single_product(const Product<float>& p, const Upcoming& next) { product_any(p, next); }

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

void multiply(const Product<double>& product, const Upcoming& upcoming) {
  HWY_DYNAMIC_DISPATCH(double_product)(product, upcoming);
}
void multiply(const Product<float>& product, const Upcoming& upcoming) {
  HWY_DYNAMIC_DISPATCH(single_product)(product, upcoming);
}

void widen(const float* values, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(widen_array)(values, count, out);
}

}  // namespace midbf::simd
#endif
