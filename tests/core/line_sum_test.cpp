#include "kernel/line_sum.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "base/random.hpp"

namespace midbf {
namespace {

Factors random_factors(Index count, Index phase_rank, Index amplitude_rank, Random random) {
  Factors factors{Matrix<double>(phase_rank, count),
                  Matrix<Complex>(amplitude_rank, count),
                  Buffer<Complex>(count),
                  {}};
  for (double& value : factors.phase.values()) value = 3 * random.uniform();
  for (Complex& value : factors.amplitude.values()) value = random.unit();
  for (Complex& value : factors.scales) value = 1.0 + random.unit();
  return factors;
}

TEST(LineSum, AddsWeightedRowsOrColumns) {
  const Both<Index> sizes{2101, 37};
  const std::vector<Index> lines{36, 0, 5};
  Matrix<Complex> weights(3, 2);
  Random random(3);
  for (Complex& weight : weights.values()) weight = random.unit();
  Context context(Options{});
  for (const auto& [phase_rank, amplitude_rank] : {Both<Index>{3, 0}, {3, 2}, {0, 2}}) {
    const LowRankForm form{
        {random_factors(sizes[kRows], phase_rank, amplitude_rank, Random(1)),
         random_factors(sizes[kColumns], phase_rank, amplitude_rank, Random(2))}};
    Matrix<Complex> k(sizes[kRows], sizes[kColumns]);
    form.entries(all_indices(sizes[kRows]), all_indices(sizes[kColumns]), k);
    for (const Side side : kSides) {
      Matrix<Complex> sums(sizes[opposite(side)], 2);
      std::ranges::fill(sums.values(), 7);
      add_lines(form, side, lines, weights, sums, context);
      for (Index v = 0; v < sums.columns(); ++v) {
        for (Index i = 0; i < sums.rows(); ++i) {
          Complex expected = 7;
          for (Index j = 0; j < weights.rows(); ++j) {
            expected += weights(j, v) * (side == kRows ? k(lines[j], i) : k(i, lines[j]));
          }
          ASSERT_LT(std::abs(sums(i, v) - expected), 1e-11);
        }
      }
    }
  }
}

}  // namespace
}  // namespace midbf
