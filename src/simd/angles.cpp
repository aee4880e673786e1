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

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(cis_array);

void cis(const double* turns, Index count, Complex* out) {
  HWY_DYNAMIC_DISPATCH(cis_array)(turns, count, reinterpret_cast<double*>(out));
}

}  // namespace midbf::simd
#endif
