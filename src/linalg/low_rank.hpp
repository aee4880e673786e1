// Complex matrices as sums of a few terms a b^T: finding such terms, and making them fewer.
#pragma once

#include <vector>

#include "base/matrix.hpp"

namespace midbf {

// left right^T, with a column of each for every term.
using Terms = Both<Matrix<Complex>>;

struct Elimination {
  Terms terms;                // the left ones are at most 1, and are 0 at earlier pivots
  std::vector<Index> pivots;  // the row of each
  double rest = 0;            // the squared norm of what they leave
};

// Gaussian elimination, with the largest entry of the largest column as the pivot. It stops once
// the rest is `allowed`, or at `most` terms.
Elimination eliminate(Matrix<Complex> a, double allowed, Index most);

// Nearly the fewest terms that change the product by a squared norm of `allowed`. The left ones are
// orthonormal, and the right ones get smaller.
Terms recompress(Terms terms, double allowed);

}  // namespace midbf
