// Blocks of exp(2 pi i u . v) from low-rank factors: entries, carriers and samples.
#pragma once

#include <array>
#include <cstdint>

#include "base/types.hpp"

namespace midbf::simd {

// The lanes of the widest vector. Sizes are padded to it whatever the target in use.
template <class Real>
inline constexpr Index kLanes = 64 / sizeof(Real);

// The largest error of a double-precision wave that is not `exact`, and of a single-precision one.
inline constexpr double kShortWaveError = 3e-8;
inline constexpr double kSingleWaveError = 6e-6;

// For each of `count` points, writes `width` cosines and then `width` sines, of
//
//     offset + sum over q < rank of lanes[q * lane_stride + i] * point[q * rank_stride].
//
// Point j starts at points[point_stride * (indices ? indices[j] : j)].
template <class In, class Out>
struct Waves {
  Index rank = 0;
  const In* lanes = nullptr;
  Index lane_stride = 0;
  Index width = 0;  // a multiple of kLanes<In>
  const In* points = nullptr;
  Index point_stride = 0;
  Index rank_stride = 0;
  const std::int32_t* indices = nullptr;
  Index count = 0;
  In offset = 0;
  bool exact = true;
  Out* out = nullptr;
  const In* lane_offsets = nullptr;  // if given, they replace `offset`
};

void evaluate(const Waves<double, double>& waves);
void evaluate(const Waves<double, float>& waves);
void evaluate(const Waves<float, float>& waves);

// The next three are for points with indices and contiguous factors, that meet many sets of lanes.
inline void prefetch_points(const Waves<double, double>& waves) {
  for (Index j = 0; j < waves.count; ++j) {
    const double* point = waves.points + waves.point_stride * waves.indices[j];
    for (Index q = 0; q < waves.rank; q += kLanes<double>) __builtin_prefetch(point + q);
  }
}

// The points of one box differ by a few turns, however large their phases. So their differences
// from the first point are rounded to single precision once, and only its phase stays in double.
// Lanes for which that is too coarse are evaluated as usual. There are at most 2 kLanes<float>.
constexpr Index near_factors_size(Index rank, Index count) {
  return (rank + 1) * 2 * kLanes<float> + (count + 1) * round_up(rank, kLanes<double>);
}
void make_near_factors(const Waves<double, float>& waves, float* near);
void evaluate(const Waves<double, float>& waves, float* near);

// The points that a WaveSum takes together.
inline constexpr Index kSummedPoints = 4;

// A block of waves times one complex vector. The waves never leave the registers.
template <class Real>
struct WaveSum {
  Waves<Real, Real> waves;  // without `out`
  bool over_lanes = false;  // the weights belong to the lanes and the sums to the points
  // Real parts, and imaginary ones. The points' arrays are padded to a multiple of kSummedPoints,
  // and weights with zeros.
  std::array<const Real*, 2> weights{};
  std::array<Real*, 2> sums{};
};

void evaluate(const WaveSum<double>& sum);
void evaluate(const WaveSum<float>& sum);

// Multiplies `count` rows of waves by amplitudes. Each row of `real` and of `imaginary` (which may
// be null) has `width` values.
void weigh(double* waves, Index count, Index width, const double* real, const double* imaginary);
void weigh(float* waves, Index count, Index width, const float* real, const float* imaginary);

}  // namespace midbf::simd
