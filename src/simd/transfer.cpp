#include "simd/transfer.hpp"

#include <cstring>

#include "simd/waves.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/transfer.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A parent with width 1 has its two parts side by side, like the child.
template <class Real>
HWY_INLINE void lone_rows(const Transfer<Real> t) {
  const hn::CappedTag<Real, 2> d;
  for (Index j = 0; j < t.count; ++j) {
    Real* parent = t.parents + 2 * Index{t.sources[j]};
    Real* child = t.children + t.child_stride * j;
    for (Index i = 0; i < 2; i += hn::MaxLanes(d)) {
      const auto value = hn::LoadU(d, parent + i);
      if (t.transposed) {
        hn::StoreU(hn::Add(value, hn::LoadU(d, child + i)), d, parent + i);
      } else {
        hn::StoreU(value, d, child + i);
      }
    }
  }
}

template <Index Width, class Real>
HWY_INLINE void root_rows(const Transfer<Real> t) {
  const hn::CappedTag<Real, Width> d;
  for (Index j = 0; j < t.count; ++j) {
    Real* parent = t.parents + t.sources[j] * t.parent_stride;
    Real* child = t.children + t.child_stride * j;
    const Real* carrier = t.carriers + t.carrier_stride * j;
    auto re = t.transposed ? hn::Zero(d) : hn::Set(d, parent[0]);
    auto im = t.transposed ? hn::Zero(d) : hn::Set(d, parent[1]);
    for (Index i = 0; i < Width; i += hn::MaxLanes(d)) {
      const auto c = hn::LoadU(d, carrier + i);
      const auto s = hn::LoadU(d, carrier + t.carrier_stride / 2 + i);
      if (t.transposed) {
        const auto x = hn::LoadU(d, child + i);
        const auto y = hn::LoadU(d, child + Width + i);
        re = hn::NegMulAdd(y, s, hn::MulAdd(x, c, re));
        im = hn::MulAdd(x, s, hn::MulAdd(y, c, im));
      } else {
        hn::StoreU(hn::NegMulAdd(im, s, hn::Mul(re, c)), d, child + i);
        hn::StoreU(hn::MulAdd(re, s, hn::Mul(im, c)), d, child + Width + i);
      }
    }
    if (t.transposed) {
      parent[0] += hn::GetLane(hn::SumOfLanes(d, re));
      parent[1] += hn::GetLane(hn::SumOfLanes(d, im));
    }
  }
}

template <Index Width, class Real>
HWY_INLINE void split_rows(const Transfer<Real> t) {
  constexpr Index kHalf = Width / 2;
  const hn::CappedTag<Real, kHalf> d;
  using Vec = hn::Vec<decltype(d)>;
  const Index imaginary = t.parent_stride / 2;
  for (Index j = 0; j < t.count; ++j) {
    Real* parent = t.parents + t.sources[j] * t.parent_stride;
    Real* child = t.children + t.child_stride * j;
    for (Index i = 0; i < kHalf; i += hn::MaxLanes(d)) {
      const Vec c = hn::LoadU(d, t.carriers + t.carrier_stride * j + i);
      const Vec s = hn::LoadU(d, t.carriers + t.carrier_stride * j + t.carrier_stride / 2 + i);
      if (t.transposed) {
        Vec x0;
        Vec x1;
        Vec y0;
        Vec y1;
        hn::LoadInterleaved2(d, child + 2 * i, x0, x1);
        hn::LoadInterleaved2(d, child + Width + 2 * i, y0, y1);
        hn::StoreU(hn::MulAdd(hn::Sub(y1, y0), s, hn::Mul(hn::Add(x0, x1), c)), d, parent + i);
        hn::StoreU(hn::MulAdd(hn::Sub(x0, x1), s, hn::Mul(hn::Add(y0, y1), c)), d,
                   parent + imaginary + i);
      } else {
        const Vec x = hn::LoadU(d, parent + i);
        const Vec y = hn::LoadU(d, parent + imaginary + i);
        const Vec xc = hn::Mul(x, c);
        const Vec yc = hn::Mul(y, c);
        hn::StoreInterleaved2(hn::NegMulAdd(y, s, xc), hn::MulAdd(y, s, xc), d, child + 2 * i);
        hn::StoreInterleaved2(hn::MulAdd(x, s, yc), hn::NegMulAdd(x, s, yc), d,
                              child + Width + 2 * i);
      }
    }
  }
}

template <Index Width, class Real>
HWY_INLINE void transfer_any(const Transfer<Real>& transfer) {
  if constexpr (Width == 1) {
    lone_rows(transfer);
  } else if (transfer.width < Width) {
    transfer_any<Width / 2>(transfer);
  } else if (transfer.from_root) {
    root_rows<Width>(transfer);
  } else {
    split_rows<Width>(transfer);
  }
}

template <Index Length, class Real>
HWY_INLINE void copy_any(Index count, Index length, const Real* from, Index from_stride, Real* to,
                         Index to_stride) {
  if constexpr (Length > 2) {
    if (length < Length)
      return copy_any<Length / 2>(count, length, from, from_stride, to, to_stride);
  }
  for (Index j = 0; j < count; ++j)
    std::memcpy(to + j * to_stride, from + j * from_stride, Length * sizeof(Real));
}

void double_copy(Index count, Index length, const double* from, Index from_stride, double* to,
                 Index to_stride) {
  copy_any<2 * kLanes<double>>(count, length, from, from_stride, to, to_stride);
}
void single_copy(Index count, Index length, const float* from, Index from_stride, float* to,
                 Index to_stride) {
  copy_any<2 * kLanes<float>>(count, length, from, from_stride, to, to_stride);
}

void double_transfer(const Transfer<double>& t) { transfer_any<2 * kLanes<double>>(t); }
void single_transfer(const Transfer<float>& t) { transfer_any<2 * kLanes<float>>(t); }

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(double_transfer);
HWY_EXPORT(single_transfer);
HWY_EXPORT(double_copy);
HWY_EXPORT(single_copy);

void copy_rows(Index count, Index length, const double* from, Index from_stride, double* to,
               Index to_stride) {
  HWY_DYNAMIC_DISPATCH(double_copy)(count, length, from, from_stride, to, to_stride);
}
void copy_rows(Index count, Index length, const float* from, Index from_stride, float* to,
               Index to_stride) {
  HWY_DYNAMIC_DISPATCH(single_copy)(count, length, from, from_stride, to, to_stride);
}

void run(const Transfer<double>& transfer) { HWY_DYNAMIC_DISPATCH(double_transfer)(transfer); }
void run(const Transfer<float>& transfer) { HWY_DYNAMIC_DISPATCH(single_transfer)(transfer); }

}  // namespace midbf::simd
#endif
