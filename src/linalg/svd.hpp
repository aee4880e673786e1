// The singular value decomposition of a small matrix, for T = double and T = Complex.
#pragma once

#include <vector>

#include "base/matrix.hpp"

namespace midbf {

// a = left diag(values) right^T, with falling values. Nothing is conjugated, so that rows and
// columns play the same part.
template <class T>
struct Svd {
  Matrix<T> left;
  std::vector<double> values;
  Matrix<T> right;
};

template <class T>
Svd<T> svd(const Matrix<T>& a);

}  // namespace midbf
