// exp(2 pi i turns) to a few roundings, several times faster than sin and cos.

#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>

namespace problems {

// The nearest of 1024 stored values, turned by a Taylor series. For |turns| below 2^40.
inline std::complex<double> quick_cis(double turns) {
  constexpr int64_t kSteps = 1024;
  static const auto stored = [] {
    std::array<std::complex<double>, kSteps> values;
    for (int64_t k = 0; k < kSteps; ++k) {
      values[k] = std::polar(1.0L, 2 * std::numbers::pi_v<long double> * k / kSteps);
    }
    return values;
  }();
  const double steps = turns * kSteps;
  const auto nearest = static_cast<int64_t>(steps + std::copysign(0.5, steps));
  const double angle = (steps - static_cast<double>(nearest)) * (2 * std::numbers::pi / kSteps);
  const double square = angle * angle;
  const double cosine = 1 - square * (0.5 - square * (1.0 / 24));
  const double sine = angle * (1 - square * (1.0 / 6 - square * (1.0 / 120)));
  const std::complex<double> from = stored[nearest & (kSteps - 1)];
  return {from.real() * cosine - from.imag() * sine, from.real() * sine + from.imag() * cosine};
}

}  // namespace problems
