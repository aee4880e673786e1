#include "base/random.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace midbf {
namespace {

TEST(Random, WeightedDrawsFollowTheWeightsAndSkipZeros) {
  const std::vector<double> sums{5, 5, 6, 6, 9, 9};  // weights 0, 1, 0, 3, 0
  const std::vector<Index> drawn = Random(1).weighted(400, sums);
  EXPECT_EQ(std::ranges::count(drawn, 1), 100);
  EXPECT_EQ(std::ranges::count(drawn, 3), 300);
}

}  // namespace
}  // namespace midbf
