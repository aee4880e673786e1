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

// What is left of a finite angle without its whole turns.
template <class D>
HWY_INLINE hn::Vec<D> fraction(D /*d*/, hn::Vec<D> turns) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  // One operation in place of three, for which Highway has no name.
  constexpr int kNearest = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
  if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
    return {_mm512_reduce_ps(turns.raw, kNearest)};
  } else {
    return {_mm512_reduce_pd(turns.raw, kNearest)};
  }
#else
  return hn::Sub(turns, hn::Round(turns));
#endif
}

// The reduced angles of `Points` points from j on, on `Strip` vectors of lanes from `first` on.
// Eight independent sums hide the latency of the multiply-adds, here and in the polynomials. Past
// the end the last point stands in.
template <int Points, int Strip, class D, class In, class Out>
HWY_INLINE auto angles_of(D d, const Waves<In, Out>& w, Index j, Index first) {
  constexpr Index kStep = hn::MaxLanes(D());
  std::array<const In*, Points> point;
  Vectors<D, Points * Strip> turns;
  MIDBF_UNROLL
  for (int p = 0; p < Points; ++p) {
    const Index row = std::min(j + p, w.count - 1);
    point[p] = w.points + w.point_stride * (w.indices ? w.indices[row] : row);
    MIDBF_UNROLL
    for (int v = 0; v < Strip; ++v) {
      turns[p * Strip + v] =
          w.lane_offsets ? hn::LoadU(d, w.lane_offsets + first + v * kStep) : hn::Set(d, w.offset);
    }
  }
  for (Index q = 0; q < w.rank; ++q) {
    MIDBF_UNROLL
    for (int v = 0; v < Strip; ++v) {
      const auto lane = hn::LoadU(d, w.lanes + q * w.lane_stride + first + v * kStep);
      MIDBF_UNROLL
      for (int p = 0; p < Points; ++p) {
        auto& sum = turns[p * Strip + v];
        sum = hn::MulAdd(lane, hn::Set(d, point[p][q * w.rank_stride]), sum);
      }
    }
  }
  MIDBF_UNROLL
  for (int s = 0; s < Points * Strip; ++s) turns[s] = fraction(d, turns[s]);
  return turns;
}

template <class Polynomials, int Points, class D, std::size_t Count, class In, class Out>
HWY_INLINE void store_waves(D d, const Vectors<D, Count>& angles, const Waves<In, Out>& w, Index j,
                            Index first) {
  constexpr Index kStep = hn::MaxLanes(D());
  constexpr int kStrip = Count / Points;
  Vectors<D, Count> cosines;
  Vectors<D, Count> sines;
  reduced_cos_sin<Polynomials>(d, angles, cosines, sines);
  MIDBF_UNROLL
  for (int p = 0; p < Points; ++p) {
    Out* out = w.out + 2 * w.width * std::min(j + p, w.count - 1) + first;
    MIDBF_UNROLL
    for (int v = 0; v < kStrip; ++v) {
      store_as(d, cosines[p * kStrip + v], out + v * kStep);
      store_as(d, sines[p * kStrip + v], out + w.width + v * kStep);
    }
  }
}

template <class Polynomials, int Points, int Strip, class In, class Out>
HWY_INLINE void wave_strip(const Waves<In, Out> w, Index first) {
  const hn::ScalableTag<In> d;
  for (Index j = 0; j < w.count; j += Points) {
    const auto angles = angles_of<Points, Strip>(d, w, j, first);
#if HWY_TARGET != HWY_SCALAR
    // Once it is reduced, an angle needs no more digits than its wave: two vectors become one.
    if constexpr (!std::is_same_v<In, Out> && Strip == 2) {
      const hn::ScalableTag<Out> narrow;
      const hn::Rebind<Out, decltype(d)> half;
      Vectors<decltype(narrow), Points> joined;
      MIDBF_UNROLL
      for (int p = 0; p < Points; ++p) {
        joined[p] = hn::Combine(narrow, hn::DemoteTo(half, angles[2 * p + 1]),
                                hn::DemoteTo(half, angles[2 * p]));
      }
      store_waves<Polynomials, Points>(narrow, joined, w, j, first);
      continue;
    }
#endif
    store_waves<Polynomials, Points>(d, angles, w, j, first);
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

// The array has the lanes and their offsets, each factor's largest difference, and the differences.
struct NearFactors {
  static constexpr Index kWidth = 2 * kLanes<float>;
  Index stride;
  float* lanes;
  float* offsets;
  float* reach;
  float* points;

  NearFactors(Index rank, float* near)
      : stride(round_up(rank, kLanes<double>)),
        lanes(near),
        offsets(lanes + rank * kWidth),
        reach(offsets + kWidth),
        points(reach + stride) {}
};

void near_factors(const Waves<double, float>& waves, float* array) {
  const Waves<double, float> w = waves;
  const NearFactors near(w.rank, array);
  const hn::CappedTag<double, kLanes<double>> d;
  const hn::Rebind<float, decltype(d)> narrow;
  for (Index q = 0; q < w.rank; q += hn::MaxLanes(d)) {
    const auto origin = hn::LoadU(d, w.points + w.point_stride * w.indices[0] + q);
    auto reach = hn::Zero(narrow);
    for (Index j = 0; j < w.count; ++j) {
      const auto point = hn::LoadU(d, w.points + w.point_stride * w.indices[j] + q);
      const auto difference = hn::DemoteTo(narrow, hn::Sub(point, origin));
      hn::StoreU(difference, narrow, near.points + j * near.stride + q);
      reach = hn::Max(reach, hn::Abs(difference));
    }
    hn::StoreU(reach, narrow, near.reach + q);
  }
}

void near_waves(const Waves<double, float>& w, float* array) {
  // The rounding of so many turns is typically a third of kSingleWaveError.
  constexpr double kMostTurns = 16;
  // Beyond this a factor or its partner could leave the range of single precision.
  constexpr double kLargestFactor = 1e15;
  const NearFactors near(w.rank, array);
  const hn::CappedTag<double, kLanes<double>> d;
  const hn::Rebind<float, decltype(d)> narrow;
  const double* origin = w.points + w.point_stride * w.indices[0];
  bool fits = w.width % kLanes<float> == 0;
  for (Index q = 0; q < w.rank; ++q) fits = fits && near.reach[q] < kLargestFactor;
  for (Index i = 0; i < w.width && fits; i += hn::MaxLanes(d)) {
    auto turns = hn::Set(d, w.offset);
    auto bound = hn::Zero(d);
    for (Index q = 0; q < w.rank; ++q) {
      const auto lane = hn::LoadU(d, w.lanes + q * w.lane_stride + i);
      turns = hn::MulAdd(lane, hn::Set(d, origin[q]), turns);
      bound = hn::MulAdd(hn::Abs(lane), hn::Set(d, near.reach[q] + 1 / kLargestFactor), bound);
      hn::StoreU(hn::DemoteTo(narrow, lane), narrow, near.lanes + q * w.width + i);
    }
    hn::StoreU(hn::DemoteTo(narrow, hn::Sub(turns, hn::Round(turns))), narrow, near.offsets + i);
    fits = hn::AllTrue(d, hn::Lt(bound, hn::Set(d, kMostTurns)));
  }
  if (!fits) return mixed_waves(w);
  single_waves({.rank = w.rank,
                .lanes = near.lanes,
                .lane_stride = w.width,
                .width = w.width,
                .points = near.points,
                .point_stride = near.stride,
                .rank_stride = 1,
                .count = w.count,
                .out = w.out,
                .lane_offsets = near.offsets});
}

// Calls add(p, v, cosine, sine) for each wave of kSummedPoints points on a strip.
template <class Polynomials, int Strip, class D, class Real, class Add>
HWY_INLINE void for_waves(D d, const Waves<Real, Real>& w, Index j, Index first, const Add& add) {
  Vectors<D, kSummedPoints * Strip> cosines;
  Vectors<D, kSummedPoints * Strip> sines;
  reduced_cos_sin<Polynomials>(d, angles_of<kSummedPoints, Strip>(d, w, j, first), cosines, sines);
  MIDBF_UNROLL
  for (int s = 0; s < kSummedPoints * Strip; ++s) add(s / Strip, s % Strip, cosines[s], sines[s]);
}

// Complex sums of products, in registers.
template <class D, std::size_t Count>
struct ComplexSums {
  Vectors<D, Count> real;
  Vectors<D, Count> imaginary;

  HWY_INLINE ComplexSums() {
    MIDBF_UNROLL
    for (std::size_t i = 0; i < Count; ++i) real[i] = imaginary[i] = hn::Zero(D());
  }
  HWY_INLINE void add(int i, hn::Vec<D> c, hn::Vec<D> s, hn::Vec<D> x, hn::Vec<D> y) {
    real[i] = hn::NegMulAdd(s, y, hn::MulAdd(c, x, real[i]));
    imaginary[i] = hn::MulAdd(s, x, hn::MulAdd(c, y, imaginary[i]));
  }
};

template <class Polynomials, int Strip, class Real>
HWY_INLINE void sum_points(const WaveSum<Real>& sum, Index first) {
  const hn::ScalableTag<Real> d;
  constexpr Index kStep = hn::MaxLanes(d);
  ComplexSums<decltype(d), Strip> sums;
  for (Index j = 0; j < sum.waves.count; j += kSummedPoints) {
    for_waves<Polynomials, Strip>(
        d, sum.waves, j, first, [&](int p, int v, auto c, auto s) HWY_ATTR {
          sums.add(v, c, s, hn::Set(d, sum.weights[0][j + p]), hn::Set(d, sum.weights[1][j + p]));
        });
  }
  MIDBF_UNROLL
  for (int v = 0; v < Strip; ++v) {
    hn::StoreU(sums.real[v], d, sum.sums[0] + first + v * kStep);
    hn::StoreU(sums.imaginary[v], d, sum.sums[1] + first + v * kStep);
  }
}

template <class Polynomials, class Real>
HWY_INLINE void sum_lanes(const WaveSum<Real>& sum, Index j) {
  const hn::ScalableTag<Real> d;
  constexpr Index kStep = hn::MaxLanes(d);
  ComplexSums<decltype(d), kSummedPoints> sums;
  Index first = 0;
  const auto add = [&](int p, int v, auto c, auto s) HWY_ATTR {
    const Index i = first + v * kStep;
    sums.add(p, c, s, hn::LoadU(d, sum.weights[0] + i), hn::LoadU(d, sum.weights[1] + i));
  };
  for (; first + 2 * kStep <= sum.waves.width; first += 2 * kStep) {
    for_waves<Polynomials, 2>(d, sum.waves, j, first, add);
  }
  if (first < sum.waves.width) for_waves<Polynomials, 1>(d, sum.waves, j, first, add);
  MIDBF_UNROLL
  for (int p = 0; p < kSummedPoints; ++p) {
    sum.sums[0][j + p] = hn::GetLane(hn::SumOfLanes(d, sums.real[p]));
    sum.sums[1][j + p] = hn::GetLane(hn::SumOfLanes(d, sums.imaginary[p]));
  }
}

template <class Polynomials, class Real>
void wave_sum(const WaveSum<Real> sum) {
  constexpr Index kStep = hn::MaxLanes(hn::ScalableTag<Real>());
  if (sum.over_lanes) {
    for (Index j = 0; j < sum.waves.count; j += kSummedPoints) sum_lanes<Polynomials>(sum, j);
    return;
  }
  Index first = 0;
  for (; first + 2 * kStep <= sum.waves.width; first += 2 * kStep) {
    sum_points<Polynomials, 2>(sum, first);
  }
  if (first < sum.waves.width) sum_points<Polynomials, 1>(sum, first);
}

void double_wave_sum(const WaveSum<double>& sum) {
  sum.waves.exact ? wave_sum<FullPolynomials>(sum) : wave_sum<ShortPolynomials>(sum);
}
void single_wave_sum(const WaveSum<float>& sum) { wave_sum<SinglePolynomials>(sum); }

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
HWY_EXPORT(near_factors);
HWY_EXPORT(near_waves);
HWY_EXPORT(double_wave_sum);
HWY_EXPORT(single_wave_sum);
HWY_EXPORT(weigh_double);
HWY_EXPORT(weigh_single);

void evaluate(const Waves<double, double>& waves) { HWY_DYNAMIC_DISPATCH(double_waves)(waves); }
void evaluate(const Waves<double, float>& waves) { HWY_DYNAMIC_DISPATCH(mixed_waves)(waves); }
void evaluate(const Waves<float, float>& waves) { HWY_DYNAMIC_DISPATCH(single_waves)(waves); }

void make_near_factors(const Waves<double, float>& waves, float* near) {
  HWY_DYNAMIC_DISPATCH(near_factors)(waves, near);
}
void evaluate(const Waves<double, float>& waves, float* near) {
  HWY_DYNAMIC_DISPATCH(near_waves)(waves, near);
}

void evaluate(const WaveSum<double>& sum) { HWY_DYNAMIC_DISPATCH(double_wave_sum)(sum); }
void evaluate(const WaveSum<float>& sum) { HWY_DYNAMIC_DISPATCH(single_wave_sum)(sum); }

void weigh(double* waves, Index count, Index width, const double* real, const double* imaginary) {
  HWY_DYNAMIC_DISPATCH(weigh_double)(waves, count, width, real, imaginary);
}
void weigh(float* waves, Index count, Index width, const float* real, const float* imaginary) {
  HWY_DYNAMIC_DISPATCH(weigh_single)(waves, count, width, real, imaginary);
}

}  // namespace midbf::simd
#endif
