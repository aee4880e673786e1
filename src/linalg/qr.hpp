// Triangular factorizations, for T = double and T = Complex. Each leaves R in the upper triangle.
#pragma once

#include <vector>

#include "base/matrix.hpp"

namespace midbf {

// a = Q R. Returns the scalars of the reflectors, which stay below the diagonal.
template <class T>
Buffer<T> householder_qr(View<T> a);

// The Q of a = Q R, for a matrix that is at least as tall as it is wide.
template <class T>
Matrix<T> orthonormal_basis(Matrix<T> a);

// a(:, order) = Q R. Returns the order.
template <class T>
std::vector<Index> pivoted_qr(View<T> a);

struct PivotedRank {
  std::vector<Index> order;
  Index rank = 0;
};

// g(order, order) = R^* R, for the upper triangle of a Gram matrix g. It stops once no pivot is
// above `threshold`; only the first `rank` rows of R are valid.
template <class T>
PivotedRank pivoted_cholesky(View<T> g, double threshold);

}  // namespace midbf
