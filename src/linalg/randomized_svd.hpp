// randomizedSVD (Algorithm 1): an approximate SVD of rank r from O(r) rows and columns, in
// O((m + n) r^2) operations, for T = double and T = Complex.
//
// It is exact for a matrix of rank r whose sampled rows and columns span it. Otherwise its error is
// a modest multiple of the best, unless some feature lies in lines that the samples do not show.
#pragma once

#include "base/function_ref.hpp"
#include "base/random.hpp"
#include "linalg/svd.hpp"

namespace midbf {

// Gives whole rows or columns of the matrix, one in each column. A line may be asked for twice.
template <class T>
using LineSource = FunctionRef<Matrix<T>(Side, Indices)>;

// `samples` are the paper's R and C. The rank is at most the number in either.
template <class T>
Svd<T> randomized_svd(LineSource<T> lines, Both<Indices> samples, Index rank, Random& random);

}  // namespace midbf
