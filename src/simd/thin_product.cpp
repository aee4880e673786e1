#include "simd/thin_product.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "simd/unroll.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/thin_product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Enough independent sums to hide the latency of a multiply-add.
constexpr int kSums = 8;

// Asks for the `Count` entries from `a` on.
template <Index Count, class Stored>
HWY_INLINE void prefetch_entries(const Stored* a) {
  MIDBF_UNROLL
  for (Index i = 0; i < Count; i += 64 / sizeof(Stored)) __builtin_prefetch(a + i, 0, 2);
}

template <class D, class Stored>
HWY_INLINE hn::Vec<D> load_entries(D d, const Stored* a) {
  if constexpr (std::is_same_v<hn::TFromD<D>, Stored>) {
    return hn::LoadU(d, a);
  } else {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<Stored, D>(), a));
  }
}

// The rows of c from `row` on, as far as `Vectors` vectors reach.
template <int Width, int Vectors, class D, class Stored, class Real>
HWY_INLINE void combine_columns(D d, const ThinProduct<Stored, Real>& p, Index row, Index ahead) {
  constexpr Index kStep = hn::MaxLanes(D());
  std::array<hn::Vec<D>, Width * Vectors> sums;
  MIDBF_UNROLL
  for (int s = 0; s < Width * Vectors; ++s) sums[s] = hn::Zero(d);
  for (Index j = 0; j < p.columns; ++j) {
    prefetch_entries<Vectors * kStep>(p.a + j * p.rows + row + ahead);
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      const auto entries = load_entries(d, p.a + j * p.rows + row + v * kStep);
      MIDBF_UNROLL
      for (int w = 0; w < Width; ++w) {
        auto& sum = sums[w * Vectors + v];
        sum = hn::MulAdd(entries, hn::Set(d, p.b[j * Width + w]), sum);
      }
    }
  }
  std::array<Real, kStep * Width * Vectors> planes;
  MIDBF_UNROLL
  for (int s = 0; s < Width * Vectors; ++s) hn::StoreU(sums[s], d, &planes[s * kStep]);
  Real* c = p.c + row * Width;
  for (Index i = 0; i < std::min(Vectors * kStep, p.rows - row); ++i) {
    for (int w = 0; w < Width; ++w) c[i * Width + w] += planes[w * Vectors * kStep + i];
  }
}

template <int Width, class Stored, class Real>
HWY_INLINE void thin_forward(const ThinProduct<Stored, Real>& p, Index ahead) {
  const hn::ScalableTag<Real> d;
  constexpr Index kStep = hn::MaxLanes(d);
  constexpr int kMost = kSums / Width;
  Index row = 0;
  for (; p.rows - row > kMost / 2 * kStep; row += kMost * kStep) {
    combine_columns<Width, kMost>(d, p, row, ahead);
  }
  if (row < p.rows) combine_columns<Width, kMost / 2>(d, p, row, ahead);
}

// Leaves the total of each sum's lanes in one lane of the first few sums, in order.
template <int Count, class D>
HWY_INLINE void total_lanes([[maybe_unused]] D d,
                            [[maybe_unused]] std::array<hn::Vec<D>, kSums>& sums) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (Count * hn::MaxLanes(D()) > kSums) {
    MIDBF_UNROLL
    for (int s = 0; s < Count / 2; ++s) {
      sums[s] = hn::Add(hn::ConcatEven(d, sums[2 * s + 1], sums[2 * s]),
                        hn::ConcatOdd(d, sums[2 * s + 1], sums[2 * s]));
    }
    total_lanes<Count / 2>(d, sums);
  }
#endif
}

constexpr Index kThinPanel = 256;

// Adds to the rows of c from j on, for `count` rows of the matrix from `row` on. The planes of b
// end in zeros. That is not enough at the Edge, where what follows a column may be no number.
template <int Width, bool Edge, class D, class Stored, class Real>
HWY_INLINE void dot_columns(D d, const ThinProduct<Stored, Real>& p, Index j, Index row,
                            Index count, const Real* planes, Index ahead) {
  constexpr Index kStep = hn::MaxLanes(D());
  constexpr Index kColumns = kSums / Width;
  const Index columns = Edge ? std::min(kColumns, p.columns - j) : kColumns;
  const Stored* a = p.a + j * p.rows + row;
  const Stored* next = p.a + j * p.rows + kColumns * row + ahead;
  std::array<hn::Vec<D>, kSums> sums;
  MIDBF_UNROLL
  for (int s = 0; s < kSums; ++s) sums[s] = hn::Zero(d);
  for (Index i = 0; i < count; i += kStep) {
    prefetch_entries<kColumns * kStep>(next + kColumns * i);
    MIDBF_UNROLL
    for (Index k = 0; k < kColumns; ++k) {
      auto entries = load_entries(d, a + std::min(k, columns - 1) * p.rows + i);
      if (Edge) entries = hn::IfThenElseZero(hn::FirstN(d, std::min(kStep, count - i)), entries);
      MIDBF_UNROLL
      for (int w = 0; w < Width; ++w) {
        auto& sum = sums[k * Width + w];
        sum = hn::MulAdd(entries, hn::LoadU(d, planes + w * kThinPanel + i), sum);
      }
    }
  }
  total_lanes<kSums>(d, sums);
  Real* c = p.c + j * Width;
  std::array<Real, kSums> totals;
  MIDBF_UNROLL
  for (Index s = 0; s < kSums; s += kStep) {
    const auto total = sums[s / kStep];
    hn::StoreU(Edge ? total : hn::Add(total, hn::LoadU(d, c + s)), d, Edge ? &totals[s] : c + s);
  }
  for (Index s = 0; Edge && s < columns * Width; ++s) c[s] += totals[s];
}

template <int Width, class Stored, class Real>
HWY_INLINE void thin_transposed(const ThinProduct<Stored, Real>& p, Index ahead) {
  const hn::CappedTag<Real, kSums> d;
  constexpr Index kStep = hn::MaxLanes(d);
  constexpr Index kColumns = kSums / Width;
  std::array<Real, Width * kThinPanel> planes;
  for (Index row = 0; row < p.rows; row += kThinPanel) {
    const Index count = std::min(kThinPanel, p.rows - row);
    for (int w = 0; w < Width; ++w) {
      hn::StoreU(hn::Zero(d), d, &planes[w * kThinPanel + (count - 1) / kStep * kStep]);
      for (Index i = 0; i < count; ++i) planes[w * kThinPanel + i] = p.b[(row + i) * Width + w];
    }
    Index j = 0;
    for (; (p.columns - j - kColumns) * p.rows >= kStep; j += kColumns) {
      dot_columns<Width, false>(d, p, j, row, count, planes.data(), ahead);
    }
    for (; j < p.columns; j += kColumns) {
      dot_columns<Width, true>(d, p, j, row, count, planes.data(), ahead);
    }
  }
}

template <int Width, class Stored, class Real>
HWY_INLINE void thin_any(const ThinProduct<Stored, Real> p) {
  constexpr Index kLeastAhead = 4096 / sizeof(Stored);
  const Index ahead = std::max(p.rows * p.columns, kLeastAhead);
  if (!p.accumulate) std::fill_n(p.c, Width * (p.transposed ? p.columns : p.rows), Real{0});
  if (p.transposed) {
    thin_transposed<Width>(p, ahead);
  } else {
    thin_forward<Width>(p, ahead);
  }
}

void double_thin(const ThinProduct<double, double>& p) {
  p.width == 2 ? thin_any<2>(p) : thin_any<4>(p);
}
void mixed_thin(const ThinProduct<float, double>& p) {
  p.width == 2 ? thin_any<2>(p) : thin_any<4>(p);
}
void single_thin(const ThinProduct<float, float>& p) {
  p.width == 2 ? thin_any<2>(p) : thin_any<4>(p);
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(double_thin);
HWY_EXPORT(mixed_thin);
HWY_EXPORT(single_thin);

void multiply(const ThinProduct<double, double>& p) { HWY_DYNAMIC_DISPATCH(double_thin)(p); }
void multiply(const ThinProduct<float, double>& p) { HWY_DYNAMIC_DISPATCH(mixed_thin)(p); }
void multiply(const ThinProduct<float, float>& p) { HWY_DYNAMIC_DISPATCH(single_thin)(p); }

}  // namespace midbf::simd
#endif
