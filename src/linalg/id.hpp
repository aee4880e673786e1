// The interpolative decomposition (ID), for T = double and T = Complex.
#pragma once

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
};

// The ID of the rows of `samples`, with the smallest rank that column pivoting finds for the rule.
// It costs O(rows^2 columns), and is exact at full rank.
template <class T>
Interpolation<T> row_id(ConstView<T> samples, const RankRule& rule);

// The redundant rows less their interpolation, for samples whose rows are in the ID's order.
template <class T>
Matrix<T> id_residual(const Interpolation<T>& id, ConstView<T> ordered);

template <class T>
double squared_norm(View<T> a) {
  double sum = 0;
  for (Index j = 0; j < a.columns; ++j) {
    for (const auto& value : a.column(j)) sum += std::norm(value);
  }
  return sum;
}

}  // namespace midbf
