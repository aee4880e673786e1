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

// Also asks for the same place in the next matrix, `ahead` entries on.
template <class D, class Stored>
HWY_INLINE hn::Vec<D> load_entries(D d, const Stored* a, Index ahead) {
  __builtin_prefetch(a + ahead, 0, 2);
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
    MIDBF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      const auto entries = load_entries(d, p.a + j * p.rows + row + v * kStep, ahead);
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

template <int Width, class Stored, class Real>
HWY_INLINE void thin_transposed(const ThinProduct<Stored, Real>& p, Index ahead) {
  const hn::CappedTag<Real, kSums> d;
  constexpr Index kStep = hn::MaxLanes(d);
  constexpr Index kColumns = kSums / Width;
  constexpr Index kPanel = 256;
  std::array<Real, Width * kPanel> planes;  // of b
  for (Index row = 0; row < p.rows; row += kPanel) {
    const Index count = std::min(kPanel, p.rows - row);
    const Index last = (count - 1) / kStep * kStep;
    for (int w = 0; w < Width; ++w) {
      hn::StoreU(hn::Zero(d), d, &planes[w * kPanel + last]);
      for (Index i = 0; i < count; ++i) planes[w * kPanel + i] = p.b[(row + i) * Width + w];
    }
    const auto inside = hn::FirstN(d, count - last);
    for (Index j = 0; j < p.columns; j += kColumns) {
      std::array<hn::Vec<decltype(d)>, kSums> sums;
      MIDBF_UNROLL
      for (int s = 0; s < kSums; ++s) sums[s] = hn::Zero(d);
      for (Index i = 0; i <= last; i += kStep) {
        MIDBF_UNROLL
        for (Index k = 0; k < kColumns; ++k) {
          // Past the end the last column stands in.
          auto entries =
              load_entries(d, p.a + std::min(j + k, p.columns - 1) * p.rows + row + i, ahead);
          if (i == last) entries = hn::IfThenElseZero(inside, entries);
          MIDBF_UNROLL
          for (int w = 0; w < Width; ++w) {
            auto& sum = sums[k * Width + w];
            sum = hn::MulAdd(entries, hn::LoadU(d, &planes[w * kPanel + i]), sum);
          }
        }
      }
      total_lanes<kSums>(d, sums);
      std::array<Real, kSums> totals;
      MIDBF_UNROLL
      for (Index s = 0; s < kSums / kStep; ++s) hn::StoreU(sums[s], d, &totals[s * kStep]);
      Real* c = p.c + j * Width;
      if (j + kColumns <= p.columns) {
        for (Index s = 0; s < kSums; s += kStep) {
          hn::StoreU(hn::Add(hn::LoadU(d, c + s), hn::LoadU(d, &totals[s])), d, c + s);
        }
      } else {
        for (Index s = 0; s < (p.columns - j) * Width; ++s) c[s] += totals[s];
      }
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
