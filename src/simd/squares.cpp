#include "simd/squares.hpp"

#include <array>

#include "simd/unroll.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/squares.cpp"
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

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(matrix_squares);

double sum_squares(View<const double> a, double* rows) {
  return HWY_DYNAMIC_DISPATCH(matrix_squares)(a, rows);
}

}  // namespace midbf::simd
#endif
