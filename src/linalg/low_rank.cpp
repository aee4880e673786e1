#include "linalg/low_rank.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/random.hpp"
#include "linalg/blas.hpp"
#include "linalg/id.hpp"
#include "linalg/qr.hpp"
#include "simd/column_sums.hpp"

namespace midbf {
namespace {

// A loop, because max_element would square the largest entry anew at every step.
Index largest_entry(std::span<const Complex> values) {
  Index where = 0;
  double largest = 0;
  for (Index i = 0; i < std::ssize(values); ++i) {
    const double size = values[i].real() * values[i].real() + values[i].imag() * values[i].imag();
    if (size > largest) {
      largest = size;
      where = i;
    }
  }
  return where;
}

// a(:, order) = Q r, up to rounding in the Gram matrix. The terms of an elimination are far from
// parallel, so that costs no digits that matter.
struct Triangle {
  Matrix<Complex> r;
  std::vector<Index> order;

  explicit Triangle(const Matrix<Complex>& a) : r(a.columns(), a.columns()) {
    constexpr double kRidge = 1e-13;  // keeps the pivots above that rounding
    gram<Complex>(Op::kAdjoint, a, r);
    for (Index k = 0; k < r.rows(); ++k) r(k, k) *= 1 + kRidge;
    PivotedRank factor = pivoted_cholesky(r.view(), 0);
    order = std::move(factor.order);
    r = Matrix<Complex>(r.view().block(0, 0, factor.rank, r.columns()));
    for (Index k = 0; k < r.rows(); ++k) std::ranges::fill(r.column(k).subspan(k + 1), Complex{});
  }

  // Q^* a.
  Matrix<Complex> coordinates() const {
    Matrix<Complex> result(r.rows(), r.columns(), Unset{});
    for (Index k = 0; k < r.columns(); ++k) {
      std::ranges::copy(r.column(k), result.column(order[k]).begin());
    }
    return result;
  }

  // Q weights.
  Matrix<Complex> expand(const Matrix<Complex>& a, Matrix<Complex> weights) const {
    solve_upper<Complex>(r.view().column_range(0, r.rows()), weights);
    Matrix<Complex> mixing(a.columns(), weights.columns());
    for (Index j = 0; j < weights.columns(); ++j) {
      for (Index k = 0; k < r.rows(); ++k) mixing(order[k], j) = weights(k, j);
    }
    Matrix<Complex> result(a.rows(), weights.columns(), Unset{});
    gemm<Complex>(Op::kNone, a, Op::kNone, mixing, result);
    return result;
  }
};

}  // namespace

Elimination eliminate(Matrix<Complex> a, double allowed, Index most) {
  most = std::min({most, a.rows(), a.columns()});
  Elimination result{{Matrix<Complex>(a.rows(), most, Unset{}), Matrix<Complex>(a.columns(), most)},
                     {}};
  auto& [left, right] = result.terms;
  // A left term and i times it, which make each complex multiple of it in real arithmetic.
  Matrix<Complex> term(a.rows(), 2, Unset{});
  const View<const double> parts{reinterpret_cast<const double*>(term.data()), 2 * a.rows(), 2,
                                 2 * a.rows()};
  std::vector<double> squares(a.columns());
  for (Index j = 0; j < a.columns(); ++j) squares[j] = squared_norm(a.view().column_range(j, 1));
  for (Index k = 0;; ++k) {
    result.rest = std::reduce(squares.begin(), squares.end());
    if (k == most || result.rest <= allowed || !std::isfinite(result.rest)) break;
    const Index chosen = std::ranges::max_element(squares) - squares.begin();
    const std::span<const Complex> column = a.column(chosen);
    const Index pivot = largest_entry(column);
    const Complex inverse = 1.0 / column[pivot];
    for (Index i = 0; i < a.rows(); ++i) left(i, k) = times(column[i], inverse);
    left(pivot, k) = 1;
    result.pivots.push_back(pivot);
    for (Index i = 0; i < a.rows(); ++i) {
      term(i, 0) = left(i, k);
      term(i, 1) = {-left(i, k).imag(), left(i, k).real()};
    }
    for (Index j = 0; j < a.columns(); ++j) {
      if (squares[j] == 0) continue;
      right(j, k) = a(pivot, j);
      squares[j] = simd::subtract_pair(parts, {right(j, k).real(), right(j, k).imag()},
                                       reinterpret_cast<double*>(&a(0, j)));
    }
    squares[chosen] = 0;
  }
  for (Matrix<Complex>& factor : result.terms) factor.resize_columns(std::ssize(result.pivots));
  return result;
}

Terms recompress(Terms terms, double allowed) {
  if (terms[0].columns() == 0) return terms;
  const Both<Triangle> sides{Triangle(terms[0]), Triangle(terms[1])};
  Matrix<Complex> core(sides[0].r.rows(), sides[1].r.rows(), Unset{});
  gemm<Complex>(Op::kNone, sides[0].coordinates(), Op::kTranspose, sides[1].coordinates(), core);

  // Pivoted QR keeps a term or two more than the SVD would, in a fifth of the time.
  Matrix<Complex> r = core;
  const std::vector<Index> order = pivoted_qr(r.view());
  Index rank = std::min(r.rows(), r.columns());
  for (double dropped = 0; rank > 0; --rank) {
    for (Index j = rank - 1; j < r.columns(); ++j) dropped += std::norm(r(rank - 1, j));
    if (dropped > allowed) break;
  }
  Matrix<Complex> basis =
      orthonormal_basis(select_columns(core.view(), Indices(order).first(rank)));
  Matrix<Complex> weights(rank, core.columns(), Unset{});
  gemm<Complex>(Op::kAdjoint, basis, Op::kNone, core, weights);
  return {sides[0].expand(terms[0], std::move(basis)),
          sides[1].expand(terms[1], transposed(weights.view()))};
}

}  // namespace midbf
