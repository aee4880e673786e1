// An array of real numbers in single or double precision.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "base/buffer.hpp"
#include "base/types.hpp"
#include "simd/product.hpp"

namespace midbf {

struct Numbers {
  Buffer<double> doubles;
  Buffer<float> singles;  // at most one of the two is in use

  Numbers() = default;
  Numbers(Index count, bool single) : doubles(single ? 0 : count), singles(single ? count : 0) {}
  Numbers(Index count, bool single, Unset /*tag*/)
      : doubles(unset_buffer<double>(single ? 0 : count)),
        singles(unset_buffer<float>(single ? count : 0)) {}

  Index size() const { return std::ssize(doubles) + std::ssize(singles); }
  Index bytes() const { return bytes_of(doubles) + bytes_of(singles); }
  bool single() const { return !singles.empty(); }

  void set(Index i, double value) {
    if (single()) {
      singles[i] = static_cast<float>(value);
    } else {
      doubles[i] = value;
    }
  }

  // Copies in numbers of the same precision.
  void set(Index first, const Numbers& values) {
    if (single()) {
      std::ranges::copy(values.singles, singles.begin() + first);
    } else {
      std::ranges::copy(values.doubles, doubles.begin() + first);
    }
  }

  // For numbers that are held as Real.
  template <class Real>
  const Real* data() const {
    if constexpr (std::is_same_v<Real, float>) {
      return singles.data();
    } else {
      return doubles.data();
    }
  }

  std::span<const std::byte> memory(Index first, Index count) const {
    return single() ? std::as_bytes(std::span(singles).subspan(first, count))
                    : std::as_bytes(std::span(doubles).subspan(first, count));
  }

  // `count` numbers as Real, by way of `scratch` if they must be widened.
  template <class Real>
  const Real* read(Index first, Index count, Real* scratch) const {
    if constexpr (std::is_same_v<Real, double>) {
      if (single()) {
        simd::widen(singles.data() + first, count, scratch);
        return scratch;
      }
    }
    return data<Real>() + first;
  }
};

}  // namespace midbf
