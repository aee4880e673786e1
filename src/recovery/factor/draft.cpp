#include "recovery/factor/draft.hpp"

#include <array>
#include <cmath>
#include <type_traits>
#include <utility>

#include "recovery/access/sizes.hpp"
#include "simd/angles.hpp"

namespace midbf {
namespace {

template <class T>
Matrix<T> unpack_columns(const Matrix<T>& values, Indices live, Index size) {
  Matrix<T> result(values.rows(), size);
  for (Index k = 0; k < values.columns(); ++k) {
    std::ranges::copy(values.column(k), result.column(live[k]).begin());
  }
  return result;
}

}  // namespace

Draft::Draft(Both<Index> sizes) {
  for (const Side side : kSides) {
    form.sides[side] = {Matrix<double>(0, sizes[side]), Matrix<Complex>(0, sizes[side]),
                        Buffer<Complex>(sizes[side], 1.0), Buffer<std::int32_t>(sizes[side], 0)};
  }
}

void Draft::add_error(double error, Cause why) {
  if (why != Cause::kNone && (cause == Cause::kNone || error > form.error)) cause = why;
  form.error = std::hypot(form.error, error);
}

void Draft::set_phase(LowRank<double> phase) {
  for (const Side side : kSides) {
    Factors& factors = form.sides[side];
    factors.phase = std::move(phase.factors[side]);
    std::array<Complex, kChunk> waves;
    for (Index first = 0; first < std::ssize(factors.scales); first += kChunk) {
      const Index count = std::min(kChunk, std::ssize(factors.scales) - first);
      simd::cis(&phase.offsets[side][first], count, waves.data());
      Complex* const scales = &factors.scales[first];
      std::transform(scales, scales + count, waves.begin(), scales,
                     [](Complex a, Complex b) { return times(a, b); });
    }
  }
  add_error(kTwoPi * phase.error, phase.cause);
  noise = std::hypot(noise, kTwoPi * phase.noise);
}

void Draft::set_phase(Draft waves) {
  for (const Side side : kSides) {
    Factors& factors = form.sides[side];
    factors.phase = std::move(waves.form.sides[side].phase);
    std::ranges::transform(factors.scales, waves.form.sides[side].scales, factors.scales.begin(),
                           times);
  }
  add_error(waves.form.error, waves.cause);
  noise = std::hypot(noise, waves.noise);
  phase_size = waves.phase_size;
}

template <class T>
void Draft::set_amplitude(LowRank<T> amplitude, double size) {
  const Index rank = amplitude.rank();
  const double zero = kNegligible / kEpsilon * std::sqrt(size);
  for (const Side side : kSides) {
    Matrix<T>& given = amplitude.factors[side];
    Factors& factors = form.sides[side];
    for (Index i = 0; i < given.columns(); ++i) {
      if (std::ranges::all_of(given.column(i), [&](T value) { return magnitude(value) <= zero; })) {
        factors.scales[i] = 0;
      } else if (rank == 1) {
        factors.scales[i] *= given(0, i);
      }
    }
    if (rank <= 1) continue;
    if constexpr (std::is_same_v<T, Complex>) {
      factors.amplitude = std::move(given);
    } else {
      factors.amplitude = Matrix<Complex>(rank, given.columns(), Unset{});
      std::ranges::copy(given.values(), factors.amplitude.data());
    }
  }
  add_error(amplitude.error / size, amplitude.cause);
  noise = std::hypot(noise, amplitude.noise / size);
}

void Draft::unpack(Both<Indices> live, Both<Index> sizes) {
  for (const Side side : kSides) {
    if (std::ssize(live[side]) == sizes[side]) continue;
    Factors& factors = form.sides[side];
    Buffer<Complex> scales(sizes[side], 0.0);
    for (std::size_t k = 0; k < live[side].size(); ++k) scales[live[side][k]] = factors.scales[k];
    factors = {unpack_columns(factors.phase, live[side], sizes[side]),
               unpack_columns(factors.amplitude, live[side], sizes[side]), std::move(scales),
               Buffer<std::int32_t>(sizes[side], 0)};
  }
}

template void Draft::set_amplitude(LowRank<double>, double);
template void Draft::set_amplitude(LowRank<Complex>, double);

}  // namespace midbf
