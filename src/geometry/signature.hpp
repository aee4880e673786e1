// Places in the metric of the phase, and their bounding boxes.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <limits>

namespace midbf {

// Two points are as far apart as their lines of the gauge-fixed phase differ.
using Signature = std::array<float, 8>;

inline float squared_distance(const Signature& a, const Signature& b) {
  // In an order that vectorizes.
  std::array<float, 4> sums{};
  for (std::size_t q = 0; q < sums.size(); ++q) {
    sums[q] = (a[q] - b[q]) * (a[q] - b[q]) + (a[q + 4] - b[q + 4]) * (a[q + 4] - b[q + 4]);
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

// The bounding box of some signatures. It starts empty.
class Bounds {
 public:
  void cover(const Signature& place) {
    for (std::size_t h = 0; h < low_.size(); ++h) {
      Half half;
      std::memcpy(&half, &place[4 * h], sizeof half);
      widen(h, half, half);
    }
  }
  void cover(const Bounds& other) {
    for (std::size_t h = 0; h < low_.size(); ++h) widen(h, other.low_[h], other.high_[h]);
  }

  Signature low() const { return std::bit_cast<Signature>(low_); }
  Signature high() const { return std::bit_cast<Signature>(high_); }
  float squared_diameter() const {
    return low()[0] > high()[0] ? 0 : squared_distance(low(), high());
  }

 private:
  // GCC leaves a plain loop of minima scalar, which is several times slower.
  using Half = float __attribute__((vector_size(16)));
  static constexpr float kHuge = std::numeric_limits<float>::max();
  static constexpr Half kFar{kHuge, kHuge, kHuge, kHuge};

  void widen(std::size_t h, Half from, Half to) {
    low_[h] = low_[h] < from ? low_[h] : from;
    high_[h] = high_[h] > to ? high_[h] : to;
  }

  std::array<Half, 2> low_{kFar, kFar};
  std::array<Half, 2> high_{-kFar, -kFar};
};

}  // namespace midbf
