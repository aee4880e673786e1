// The interpolative decomposition (ID), for T = double and T = Complex.
#pragma once

#include <array>
#include <limits>
#include <vector>

#include "base/matrix.hpp"

namespace midbf {

// Row order[rank + j] is about the sum over i of matrix(i, j) times row order[i].
template <class T>
struct Interpolation {
  std::vector<Index> order;  // the skeleton, then the redundant rows
  Matrix<T> matrix;

  Index rank() const { return matrix.rows(); }
};

struct RankRule {
  double error = 0;  // the root-mean-square residual allowed, over all entries
  Index limit = std::numeric_limits<Index>::max();
  Index expected = 0;  // the rank, if it is roughly known; this only picks the algorithm
};

// The ID of the rows of `samples`, with the smallest rank that column pivoting finds for the rule.
// It costs O(rows^2 columns), and is exact at full rank.
template <class T>
Interpolation<T> row_id(ConstView<T> samples, const RankRule& rule);

template <class T>
double squared_norm(View<T> a) {
  // Independent sums let the compiler vectorize.
  std::array<double, 4> sums{};
  for (Index j = 0; j < a.columns; ++j) {
    Index i = 0;
    for (; i + 4 <= a.rows; i += 4) {
      for (Index lane = 0; lane < 4; ++lane) sums[lane] += std::norm(a(i + lane, j));
    }
    for (; i < a.rows; ++i) sums[0] += std::norm(a(i, j));
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

}  // namespace midbf
