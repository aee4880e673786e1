// Seeded random numbers that are the same with every standard library.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/types.hpp"

namespace midbf {

// The SplitMix64 generator.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  // An independent stream. Parallel tasks each take their own, so that results do not depend on
  // which thread runs which task.
  Random stream(Index label) const;

  std::uint64_t next();
  double uniform();          // in [0, 1)
  Index below(Index limit);  // in [0, limit)
  Complex unit();            // on the unit circle

  // min(count, limit) distinct values of [0, limit), in random order.
  std::vector<Index> distinct(Index count, Index limit);
  // Indices with odds of sums[i + 1] - sums[i], one from each of `count` equal shares of the total.
  std::vector<Index> weighted(Index count, std::span<const double> sums);

 private:
  std::uint64_t state_;
};

// 0, 1, ..., count - 1.
std::vector<Index> all_indices(Index count);

}  // namespace midbf
