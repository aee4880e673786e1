// The loops are plain ones, which the compiler vectorizes for each target.
#include "simd/scaling.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/scaling.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

constexpr Index kBlock = 64;

// Calls move(i, value) for a block of points, whose values lie where no processor can foresee.
template <class Value, class Byte, class Move>
HWY_INLINE void visit_block(const Scaling& s, Index first, Index count, TypedView<Byte> values,
                            const Move& move) {
  const std::int32_t* order = s.order.data() + first;
  const Index ahead = std::min(2 * kBlock, std::ssize(s.order) - first - count);
  // Their own streams are read too seldom for the processor to keep ahead of them.
  const Index further = std::min(6 * kBlock, std::ssize(s.order) - first - count);
  for (Index i = 0; i < count; i += 16) __builtin_prefetch(order + i + further, 0, 2);
  for (Index i = 0; i < count; i += 4) __builtin_prefetch(s.scales + first + i + ahead, 0, 2);
  for (Index i = 0; i < count; ++i) {
    __builtin_prefetch(&values.template at<Value>(order[i + ahead], 0), 0, 2);
    move(i, values.template at<Value>(order[i], 0));
  }
}

// The signs are those of the imaginary parts.
template <class In, class Out>
HWY_INLINE void scale_block(const Scaling& s, Index first, Index count, const In* HWY_RESTRICT in,
                            double in_sign, Out* HWY_RESTRICT out, double out_sign) {
  const auto* scales = reinterpret_cast<const double*>(s.scales + first);
  const double gain = s.gain;
  for (Index i = 0; i < 2 * count; i += 2) {
    const double re = in[i];
    const double im = in_sign * in[i + 1];
    out[i] = static_cast<Out>((re * scales[i] - im * scales[i + 1]) * gain);
    out[i + 1] = static_cast<Out>((re * scales[i + 1] + im * scales[i]) * (gain * out_sign));
  }
}

template <class Real>
HWY_INLINE void gather_any(const Scaling& s, const Inputs& values, Real* weights) {
  std::array<double, 2 * kBlock> block;
  for (Index first = 0; first < s.count; first += kBlock) {
    const Index count = std::min(kBlock, s.count - first);
    with_type(values.type, [&]<class Value>(Value) HWY_ATTR {
      visit_block<Value>(s, first, count, values, [&](Index i, const Value& value) {
        block[2 * i] = std::real(value);
        block[2 * i + 1] = std::imag(value);
      });
    });
    scale_block(s, first, count, block.data(), s.conjugate ? -1 : 1, weights + 2 * first, 1);
  }
}

template <class Real>
HWY_INLINE void scatter_any(const Scaling& s, const Real* weights, const Outputs& values,
                            bool add) {
  std::array<double, 2 * kBlock> block;
  for (Index first = 0; first < s.count; first += kBlock) {
    const Index count = std::min(kBlock, s.count - first);
    scale_block(s, first, count, weights + 2 * first, 1, block.data(), s.conjugate ? -1 : 1);
    with_type(values.type, [&]<class Value>(Value) HWY_ATTR {
      visit_block<Value>(s, first, count, values, [&](Index i, Value& value) {
        const Complex made(block[2 * i], block[2 * i + 1]);
        value = narrowed<Value>(add ? Complex(value) + made : made);
      });
    });
  }
}

void double_gather(const Scaling& s, const Inputs& in, double* out) { gather_any(s, in, out); }
void single_gather(const Scaling& s, const Inputs& in, float* out) { gather_any(s, in, out); }
void double_scatter(const Scaling& s, const double* in, const Outputs& out, bool add) {
  scatter_any(s, in, out, add);
}
void single_scatter(const Scaling& s, const float* in, const Outputs& out, bool add) {
  scatter_any(s, in, out, add);
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(double_gather);
HWY_EXPORT(single_gather);
HWY_EXPORT(double_scatter);
HWY_EXPORT(single_scatter);

void gather(const Scaling& scaling, const Inputs& values, double* weights) {
  HWY_DYNAMIC_DISPATCH(double_gather)(scaling, values, weights);
}
void gather(const Scaling& scaling, const Inputs& values, float* weights) {
  HWY_DYNAMIC_DISPATCH(single_gather)(scaling, values, weights);
}
void scatter(const Scaling& scaling, const double* weights, const Outputs& values, bool add) {
  HWY_DYNAMIC_DISPATCH(double_scatter)(scaling, weights, values, add);
}
void scatter(const Scaling& scaling, const float* weights, const Outputs& values, bool add) {
  HWY_DYNAMIC_DISPATCH(single_scatter)(scaling, weights, values, add);
}

}  // namespace midbf::simd
#endif
