// The interpolative decomposition (ID), for T = double and T = Complex.
#pragma once

#include <limits>
#include <type_traits>
#include <vector>

#include "base/matrix.hpp"
#include "simd/column_sums.hpp"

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
  double squares = 0;  // the samples' squared norm, if it is known
};

// The ID of the rows of `samples`, with the smallest rank that column pivoting finds for the rule.
// It costs O(rows^2 columns), and is exact at full rank.
template <class T>
Interpolation<T> row_id(ConstView<T> samples, const RankRule& rule);

template <class T>
double squared_norm(View<T> a) {
  constexpr Index kReals = std::is_same_v<std::remove_const_t<T>, Complex> ? 2 : 1;
  return simd::sum_squares(
      {reinterpret_cast<const double*>(a.data), kReals * a.rows, a.columns, kReals * a.stride});
}

}  // namespace midbf
