#include "simd/waves.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "simd/unroll.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/waves.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/cis-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

template <class D, class Out>
HWY_INLINE void store_as(D d, hn::Vec<D> value, Out* out) {
  if constexpr (std::is_same_v<hn::TFromD<D>, Out>) {
    hn::StoreU(value, d, out);
  } else {
    const hn::Rebind<Out, D> narrow;
    hn::StoreU(hn::DemoteTo(narrow, value), narrow, out);
  }
}

// One strip of `Vectors` vectors, `Points` points at a time. Eight independent sums hide the
// latency of the multiply-adds, both in the phase and in the polynomials.
template <class Polynomials, int Points, int Vectors, class In, class Out>
HWY_INLINE void wave_strip(const Waves<In, Out> w, Index first) {
  const hn::ScalableTag<In> d;
  using Vec = hn::Vec<decltype(d)>;
  constexpr Index kStep = hn::MaxLanes(d);
  for (Index j = 0; j < w.count; j += Points) {
    // Past the end the last point stands in, and is written more than once.
    std::array<const In*, Points> point;
    std::array<Vec, Points * Vectors> turns;
    MIDBF_UNROLL
    for (int p = 0; p < Points; ++p) {
      const Index row = std::min(j + p, w.count - 1);
      point[p] = w.points + w.point_stride * (w.indices ? w.indices[row] : row);
      MIDBF_UNROLL
      for (int v = 0; v < Vectors; ++v) turns[p * Vectors + v] = hn::Set(d, w.offset);
    }
    for (Index q = 0; q < w.rank; ++q) {
      MIDBF_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        const Vec lane = hn::LoadU(d, w.lanes + q * w.lane_stride + first + v * kStep);
        MIDBF_UNROLL
        for (int p = 0; p < Points; ++p) {
          Vec& sum = turns[p * Vectors + v];
          sum = hn::MulAdd(lane, hn::Set(d, point[p][q * w.rank_stride]), sum);
        }
      }
    }
    std::array<Vec, Points * Vectors> cosines;
    std::array<Vec, Points * Vectors> sines;
    cos_sin<Polynomials>(d, turns, cosines, sines);
    MIDBF_UNROLL
    for (int p = 0; p < Points; ++p) {
      Out* out = w.out + 2 * w.width * std::min(j + p, w.count - 1) + first;
      MIDBF_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        store_as(d, cosines[p * Vectors + v], out + v * kStep);
        store_as(d, sines[p * Vectors + v], out + w.width + v * kStep);
      }
    }
  }
}

template <class Polynomials, class In, class Out>
void wave_block(const Waves<In, Out>& waves) {
  constexpr Index kStep = hn::MaxLanes(hn::ScalableTag<In>());
  Index first = 0;
  for (; first + 2 * kStep <= waves.width; first += 2 * kStep) {
    wave_strip<Polynomials, 4, 2>(waves, first);
  }
  if (first < waves.width) wave_strip<Polynomials, 8, 1>(waves, first);
}

void double_waves(const Waves<double, double>& waves) {
  if (waves.exact) {
    wave_block<FullPolynomials>(waves);
  } else {
    wave_block<ShortPolynomials>(waves);
  }
}
void mixed_waves(const Waves<double, float>& waves) { wave_block<SinglePolynomials>(waves); }
void single_waves(const Waves<float, float>& waves) { wave_block<SinglePolynomials>(waves); }

template <class Real>
HWY_INLINE void weigh_rows(Real* waves, Index count, Index width, const Real* real,
                           const Real* imaginary) {
  const hn::ScalableTag<Real> d;
  for (Index j = 0; j < count; ++j) {
    Real* row = waves + 2 * width * j;
    for (Index i = 0; i < width; i += hn::MaxLanes(d)) {
      const auto a = hn::LoadU(d, real + width * j + i);
      const auto b = imaginary ? hn::LoadU(d, imaginary + width * j + i) : hn::Zero(d);
      const auto c = hn::LoadU(d, row + i);
      const auto s = hn::LoadU(d, row + width + i);
      hn::StoreU(hn::NegMulAdd(b, s, hn::Mul(a, c)), d, row + i);
      hn::StoreU(hn::MulAdd(b, c, hn::Mul(a, s)), d, row + width + i);
    }
  }
}

void weigh_double(double* waves, Index count, Index width, const double* re, const double* im) {
  weigh_rows(waves, count, width, re, im);
}
void weigh_single(float* waves, Index count, Index width, const float* re, const float* im) {
  weigh_rows(waves, count, width, re, im);
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(double_waves);
HWY_EXPORT(mixed_waves);
HWY_EXPORT(single_waves);
HWY_EXPORT(weigh_double);
HWY_EXPORT(weigh_single);

void evaluate(const Waves<double, double>& waves) { HWY_DYNAMIC_DISPATCH(double_waves)(waves); }
void evaluate(const Waves<double, float>& waves) { HWY_DYNAMIC_DISPATCH(mixed_waves)(waves); }
void evaluate(const Waves<float, float>& waves) { HWY_DYNAMIC_DISPATCH(single_waves)(waves); }

void weigh(double* waves, Index count, Index width, const double* real, const double* imaginary) {
  HWY_DYNAMIC_DISPATCH(weigh_double)(waves, count, width, real, imaginary);
}
void weigh(float* waves, Index count, Index width, const float* real, const float* imaginary) {
  HWY_DYNAMIC_DISPATCH(weigh_single)(waves, count, width, real, imaginary);
}

}  // namespace midbf::simd
#endif
