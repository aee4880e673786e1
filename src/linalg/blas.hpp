// Matrix products, for T = double and T = Complex. Any size may be 0.
#pragma once

#include <numeric>

#include "base/matrix.hpp"

namespace midbf {

enum class Op { kNone, kTranspose, kAdjoint };

// c = alpha op_a(a) op_b(b) + beta c.
template <class T>
void gemm(Op op_a, ConstView<T> a, Op op_b, ConstView<T> b, View<T> c, double alpha = 1,
          double beta = 0);

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

// The upper triangle of c = op(a) op(a)^* + beta c, where op is kNone or kAdjoint. The other
// triangle may change too.
template <class T>
void gram(Op op, ConstView<T> a, View<T> c, double beta = 0);

// b = r^-1 b, for the upper triangle r of a square matrix.
template <class T>
void solve_upper(ConstView<T> r, View<T> b);

}  // namespace midbf
