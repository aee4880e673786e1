#include "kernel/values.hpp"

#include <bit>
#include <cstdint>

#include "simd/angles.hpp"

namespace midbf {

// Adding one to a full exponent carries into the sign bit. Unlike isfinite, that vectorizes.
bool all_finite(std::span<const double> values) {
  constexpr std::uint64_t kOne = std::uint64_t{1} << 52U;
  constexpr std::uint64_t kExponent = 0x7FF * kOne;
  std::uint64_t carries = 0;
  for (const double value : values)
    carries |= (std::bit_cast<std::uint64_t>(value) & kExponent) + kOne;
  return carries >> 63U == 0;
}

bool all_finite(std::span<const Complex> values) {
  return all_finite(std::span(reinterpret_cast<const double*>(values.data()), 2 * values.size()));
}

void exponentiate(View<const double> turns, View<Complex> out) {
  if (turns.stride == turns.rows && out.stride == out.rows) {
    simd::cis(turns.data, turns.rows * turns.columns, out.data);
    return;
  }
  for (Index j = 0; j < turns.columns; ++j) simd::cis(&turns(0, j), turns.rows, &out(0, j));
}

}  // namespace midbf
