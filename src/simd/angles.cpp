#include "simd/angles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/angles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/cis-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

template <class D>
HWY_INLINE Index cis_from(D d, Index i, const double* turns, Index count, double* out) {
  constexpr Index kLanes = hn::MaxLanes(D());
  for (; i + kLanes <= count; i += kLanes) {
    hn::Vec<D> cosine;
    hn::Vec<D> sine;
    cos_sin<FullPolynomials>(d, hn::LoadU(d, turns + i), cosine, sine);
    hn::StoreInterleaved2(cosine, sine, d, out + 2 * i);
  }
  return i;
}

void cis_array(const double* turns, Index count, double* out) {
  const Index done = cis_from(hn::ScalableTag<double>(), 0, turns, count, out);
  cis_from(hn::CappedTag<double, 1>(), done, turns, count, out);
}

// A rough arctangent, and then one correction: the tangent of what is left, from the cosine and
// sine of the guess. That angle is below 2e-3, so three terms of its series reach rounding.
template <class D>
HWY_INLINE Index polar_from(D d, Index i, const double* values, Index count, double* moduli,
                            double* turns) {
  constexpr Index kLanes = hn::MaxLanes(D());
  constexpr std::array kRough{0.079331, -0.288679, 0.995354};  // atan(t) / t on [0, 1], in t^2
  constexpr std::array kSeries{1.0 / 5, -1.0 / 3, 1.0};
  const auto per_radian = hn::Set(d, 1 / kTwoPi);
  for (; i + kLanes <= count; i += kLanes) {
    hn::Vec<D> x;
    hn::Vec<D> y;
    hn::LoadInterleaved2(d, values + 2 * i, x, y);
    const auto low = hn::Min(hn::Abs(x), hn::Abs(y));
    const auto high = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), hn::Set(d, 0x1p-1022));
    const auto t = hn::Div(low, high);
    auto guess = hn::Mul(hn::Mul(t, per_radian), horner(d, kRough, hn::Mul(t, t)));
    guess = hn::IfThenElse(hn::Gt(hn::Abs(y), hn::Abs(x)), hn::Sub(hn::Set(d, 0.25), guess), guess);
    guess = hn::IfThenElse(hn::Lt(x, hn::Zero(d)), hn::Sub(hn::Set(d, 0.5), guess), guess);
    guess = hn::CopySign(guess, y);
    hn::Vec<D> cosine;
    hn::Vec<D> sine;
    cos_sin<FullPolynomials>(d, guess, cosine, sine);
    const auto along = hn::MulAdd(x, cosine, hn::Mul(y, sine));
    const auto across = hn::NegMulAdd(x, sine, hn::Mul(y, cosine));
    const auto rest = hn::Div(across, hn::Max(along, hn::Set(d, 0x1p-1022)));
    const auto angle = hn::Mul(rest, horner(d, kSeries, hn::Mul(rest, rest)));
    hn::StoreU(hn::MulAdd(angle, per_radian, guess), d, turns + i);
    hn::StoreU(hn::Mul(along, hn::Sqrt(hn::MulAdd(rest, rest, hn::Set(d, 1)))), d, moduli + i);
  }
  return i;
}

void polar_array(const double* values, Index count, double* moduli, double* turns) {
  const Index done = polar_from(hn::ScalableTag<double>(), 0, values, count, moduli, turns);
  polar_from(hn::CappedTag<double, 1>(), done, values, count, moduli, turns);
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

void polar(const Complex* values, Index count, double* moduli, double* turns) {
  HWY_DYNAMIC_DISPATCH(polar_array)(reinterpret_cast<const double*>(values), count, moduli, turns);
}

}  // namespace midbf::simd
#endif
