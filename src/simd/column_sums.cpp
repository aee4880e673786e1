#include "simd/column_sums.hpp"

#include <array>
#include <limits>

#include "simd/unroll.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/column_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Takes as many strips of `Vectors` vectors as fit, from row i on.
template <int Vectors, class D>
HWY_INLINE double square_strips(D d, const View<const double>& a, Index& i, double* rows) {
  constexpr Index kStep = hn::MaxLanes(D());
  auto total = hn::Zero(d);
  for (; i + Vectors * kStep <= a.rows; i += Vectors * kStep) {
    std::array<hn::Vec<D>, Vectors> sums;
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) sums[v] = hn::Zero(d);
    for (Index j = 0; j < a.columns; ++j) {
      MIDBF_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        const auto values = hn::LoadU(d, a.data + j * a.stride + i + v * kStep);
        sums[v] = hn::MulAdd(values, values, sums[v]);
      }
    }
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      total = hn::Add(total, sums[v]);
      if (rows != nullptr) hn::StoreU(sums[v], d, rows + i + v * kStep);
    }
  }
  return hn::GetLane(hn::SumOfLanes(d, total));
}

double matrix_squares(View<const double> a, double* rows) {
  Index i = 0;
  double total = square_strips<4>(hn::ScalableTag<double>(), a, i, rows);
  total += square_strips<1>(hn::ScalableTag<double>(), a, i, rows);
  total += square_strips<1>(hn::CappedTag<double, 2>(), a, i, rows);
  return total + square_strips<1>(hn::CappedTag<double, 1>(), a, i, rows);
}

// Takes as many groups of `Count` columns as fit, from column j on, in the order of memory.
template <int Count>
HWY_INLINE void add_groups(const View<const double> a, const double* weights, Index stride,
                           Index& j, double* out) {
  const hn::CappedTag<double, 8> d;
  for (; j + Count <= a.columns; j += Count) {
    std::array<hn::Vec<decltype(d)>, Count> factors;
    MIDBF_UNROLL
    for (int k = 0; k < Count; ++k) factors[k] = hn::Set(d, weights[(j + k) * stride]);
    for (Index i = 0; i < a.rows; i += hn::MaxLanes(d)) {
      auto sum = hn::LoadU(d, out + i);
      MIDBF_UNROLL
      for (int k = 0; k < Count; ++k) {
        sum = hn::MulAdd(factors[k], hn::LoadU(d, a.data + (j + k) * a.stride + i), sum);
      }
      hn::StoreU(sum, d, out + i);
    }
  }
}

void weighted_columns(View<const double> a, const double* weights, Index stride, double* out) {
  Index j = 0;
  add_groups<4>(a, weights, stride, j, out);
  add_groups<1>(a, weights, stride, j, out);
}

// Takes as many strips of `Vectors` vectors as fit, from row i on.
template <int Vectors, class D>
HWY_INLINE double pair_strips(D d, const View<const double> pair, std::array<double, 2> weights,
                              Index& i, double* out) {
  constexpr Index kStep = hn::MaxLanes(D());
  const auto first = hn::Set(d, weights[0]);
  const auto second = hn::Set(d, weights[1]);
  auto total = hn::Zero(d);
  for (; i + Vectors * kStep <= pair.rows; i += Vectors * kStep) {
    auto squares = hn::Zero(d);
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      const Index at = i + v * kStep;
      auto value = hn::NegMulAdd(first, hn::LoadU(d, pair.data + at), hn::LoadU(d, out + at));
      value = hn::NegMulAdd(second, hn::LoadU(d, pair.data + pair.stride + at), value);
      hn::StoreU(value, d, out + at);
      squares = hn::MulAdd(value, value, squares);
    }
    total = hn::Add(total, squares);
  }
  return hn::GetLane(hn::SumOfLanes(d, total));
}

double less_pair(View<const double> pair, std::array<double, 2> weights, double* out) {
  Index i = 0;
  double total = pair_strips<2>(hn::ScalableTag<double>(), pair, weights, i, out);
  total += pair_strips<1>(hn::CappedTag<double, 2>(), pair, weights, i, out);
  return total + pair_strips<1>(hn::CappedTag<double, 1>(), pair, weights, i, out);
}

Remainder downdate(const double* values, Index count, double* norms) {
  const hn::CappedTag<double, 8> d;
  constexpr Index kStep = hn::MaxLanes(d);
  auto sum = hn::Zero(d);
  auto top = hn::Set(d, std::numeric_limits<double>::lowest());
  for (Index i = 0; i < count; i += kStep) {
    const auto value = hn::LoadU(d, values + i);
    const auto norm = hn::NegMulAdd(value, value, hn::LoadU(d, norms + i));
    hn::StoreU(norm, d, norms + i);
    sum = hn::Add(sum, norm);
    top = hn::Max(top, norm);
  }
  top = hn::MaxOfLanes(d, top);
  Remainder rest{hn::GetLane(hn::SumOfLanes(d, sum))};
  for (Index i = 0; i < count; i += kStep) {
    const Index lane = hn::FindFirstTrue(d, hn::Eq(hn::LoadU(d, norms + i), top));
    if (lane < 0) continue;
    rest.largest = i + lane;
    break;
  }
  return rest;
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(matrix_squares);
HWY_EXPORT(weighted_columns);
HWY_EXPORT(less_pair);
HWY_EXPORT(downdate);

double sum_squares(View<const double> a, double* rows) {
  return HWY_DYNAMIC_DISPATCH(matrix_squares)(a, rows);
}

void add_columns(View<const double> a, const double* weights, Index stride, double* out) {
  HWY_DYNAMIC_DISPATCH(weighted_columns)(a, weights, stride, out);
}

double subtract_pair(View<const double> pair, std::array<double, 2> weights, double* out) {
  return HWY_DYNAMIC_DISPATCH(less_pair)(pair, weights, out);
}

Remainder subtract_squares(const double* values, Index count, double* norms) {
  return HWY_DYNAMIC_DISPATCH(downdate)(values, count, norms);
}

}  // namespace midbf::simd
#endif
