#include "simd/angles.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/angles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/cis-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

// Each takes as many steps of `Count` vectors as fit from `i` on, and returns where it stopped.
template <std::size_t Count, class D>
HWY_INLINE Index cis_from(D d, Index i, const double* turns, Index count, double* out) {
  constexpr Index kLanes = hn::MaxLanes(D());
  for (; i + Index{Count} * kLanes <= count; i += Count * kLanes) {
    Vectors<D, Count> angles;
    MIDBF_UNROLL
    for (std::size_t v = 0; v < Count; ++v) angles[v] = hn::LoadU(d, turns + i + v * kLanes);
    Vectors<D, Count> cosines;
    Vectors<D, Count> sines;
    cos_sin<FullPolynomials>(d, angles, cosines, sines);
    MIDBF_UNROLL
    for (std::size_t v = 0; v < Count; ++v) {
      hn::StoreInterleaved2(cosines[v], sines[v], d, out + 2 * (i + v * kLanes));
    }
  }
  return i;
}

void cis_array(const double* turns, Index count, double* out) {
  const Index done = cis_from<4>(hn::ScalableTag<double>(), 0, turns, count, out);
  cis_from<1>(hn::CappedTag<double, 1>(), done, turns, count, out);
}

template <class D>
HWY_INLINE void multiply_by(hn::Vec<D> re, hn::Vec<D> im, hn::Vec<D>& x, hn::Vec<D>& y) {
  const auto real = hn::NegMulAdd(y, im, hn::Mul(x, re));
  y = hn::MulAdd(x, im, hn::Mul(y, re));
  x = real;
}

// The angle of x + i y in turns, to 2e-3 radians.
template <class D>
HWY_INLINE hn::Vec<D> rough_angle(D d, hn::Vec<D> x, hn::Vec<D> y) {
  constexpr std::array kRough{0.079331, -0.288679, 0.995354};  // atan(t) / t on [0, 1], in t^2
  const auto low = hn::Min(hn::Abs(x), hn::Abs(y));
  const auto high = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), hn::Set(d, 0x1p-1022));
  const auto t = hn::Div(low, high);
  auto guess = hn::Mul(hn::Mul(t, hn::Set(d, 1 / kTwoPi)), horner(d, kRough, hn::Mul(t, t)));
  guess = hn::IfThenElse(hn::Gt(hn::Abs(y), hn::Abs(x)), hn::Sub(hn::Set(d, 0.25), guess), guess);
  guess = hn::IfThenElse(hn::Lt(x, hn::Zero(d)), hn::Sub(hn::Set(d, 0.5), guess), guess);
  return hn::CopySign(guess, y);
}

// A rough angle, and then one correction: the tangent of what is left, from the cosine and sine of
// the guess. Three terms of a series then reach rounding.
template <std::size_t Count, class D>
HWY_INLINE Index polar_from(D d, Index i, const Polar p, double& departure) {
  constexpr Index kLanes = hn::MaxLanes(D());
  constexpr std::array kSeries{1.0 / 5, -1.0 / 3, 1.0};  // atan(t) / t, in t^2
  constexpr std::array kSecant{-1.0 / 8, 1.0 / 2, 1.0};  // sqrt(1 + t^2)
  const auto no_angle = hn::Set(d, std::numeric_limits<double>::quiet_NaN());
  const auto infinity = hn::Set(d, std::numeric_limits<double>::infinity());
  auto farthest = hn::Set(d, departure);
  for (; i + Index{Count} * kLanes <= p.count; i += Count * kLanes) {
    Vectors<D, Count> x;
    Vectors<D, Count> y;
    Vectors<D, Count> guesses;
    MIDBF_UNROLL
    for (std::size_t v = 0; v < Count; ++v) {
      const Index at = i + static_cast<Index>(v) * kLanes;
      hn::LoadInterleaved2(d, reinterpret_cast<const double*>(p.values + at), x[v], y[v]);
      const auto strong = hn::Gt(hn::Max(hn::Abs(x[v]), hn::Abs(y[v])), hn::Set(d, p.floor));
      hn::Vec<D> re;
      hn::Vec<D> im;
      hn::LoadInterleaved2(d, reinterpret_cast<const double*>(p.factors + at), re, im);
      multiply_by<D>(hn::Set(d, p.factor.real()), hn::Set(d, p.factor.imag()), x[v], y[v]);
      multiply_by<D>(re, im, x[v], y[v]);
      guesses[v] = rough_angle(d, x[v], y[v]);
      hn::StoreU(hn::IfThenElse(strong, guesses[v], no_angle), d, p.turns + at);
    }
    Vectors<D, Count> cosines;
    Vectors<D, Count> sines;
    cos_sin<FullPolynomials>(d, guesses, cosines, sines);
    MIDBF_UNROLL
    for (std::size_t v = 0; v < Count; ++v) {
      const Index at = i + static_cast<Index>(v) * kLanes;
      multiply_by<D>(cosines[v], hn::Neg(sines[v]), x[v], y[v]);
      const auto rest = hn::Div(y[v], hn::Max(x[v], hn::Set(d, 0x1p-1022)));
      const auto square = hn::Mul(rest, rest);
      const auto angle = hn::Mul(rest, horner(d, kSeries, square));
      hn::StoreU(hn::MulAdd(angle, hn::Set(d, 1 / kTwoPi), hn::LoadU(d, p.turns + at)), d,
                 p.turns + at);
      const auto modulus = hn::Mul(x[v], horner(d, kSecant, square));
      hn::StoreU(modulus, d, p.moduli + at);
      const auto gap = hn::Abs(hn::Sub(modulus, hn::Set(d, 1)));
      farthest = hn::Max(farthest, hn::IfThenElse(hn::Lt(gap, infinity), gap, infinity));
    }
  }
  departure = hn::GetLane(hn::MaxOfLanes(d, farthest));
  return i;
}

double polar_array(const Polar& polar) {
  double departure = 0;
  const Index done = polar_from<4>(hn::ScalableTag<double>(), 0, polar, departure);
  polar_from<1>(hn::CappedTag<double, 1>(), done, polar, departure);
  return departure;
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(cis_array);
HWY_EXPORT(polar_array);

void cis(const double* turns, Index count, Complex* out) {
  HWY_DYNAMIC_DISPATCH(cis_array)(turns, count, reinterpret_cast<double*>(out));
}

double convert(const Polar& polar) { return HWY_DYNAMIC_DISPATCH(polar_array)(polar); }

}  // namespace midbf::simd
#endif
