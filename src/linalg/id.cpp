// Pivoted QR spends half its work in matrix-vector products. The pivoted Cholesky factor of the
// Gram matrix is the same R at GEMM speed, but resolves only half the digits. So one Gram matrix
// serves loose tolerances, a second one of the residual serves tighter ones, and QR the rest.
#include "linalg/id.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/blas.hpp"
#include "linalg/gram_schmidt.hpp"
#include "linalg/qr.hpp"

namespace midbf {
namespace {

// The smallest relative errors that one and two Gram matrices resolve.
constexpr double kOneGram = 4e-8;
constexpr double kTwoGrams = 1e-11;
// The first of two stops here. Its rounding, about 1e-16 / kFirstGram, stays in the residual.
constexpr double kFirstGram = 1e-4;
// What the calls to LAPACK cost beside their arithmetic, as further rows of the samples.
constexpr Index kOverheadRows = 128;

// The ID from `computed` rows of a pivoted triangular factor, given the squared norm left below.
template <class T>
Interpolation<T> truncate(View<T> r, std::vector<Index> order, Index computed, double left,
                          double allowed, Index limit) {
  Index rank = computed;
  for (; rank > 0; --rank) {
    for (Index j = rank - 1; j < r.columns; ++j) left += std::norm(r(rank - 1, j));
    if (left > allowed && rank <= limit) break;
  }
  Interpolation<T> id{std::move(order), Matrix<T>(r.block(0, rank, rank, r.columns - rank))};
  solve_upper(r.block(0, 0, rank, rank), id.matrix.view());
  return id;
}

template <class T>
Interpolation<T> by_qr(View<const T> samples, double allowed, Index limit) {
  Matrix<T> a = transposed(samples);
  View<T> r = a.view();
  if (a.rows() > a.columns()) {
    householder_qr(r);
    r = r.block(0, 0, a.columns(), a.columns());
    for (Index j = 0; j < r.columns; ++j) std::ranges::fill(r.column(j).subspan(j + 1), T{});
  }
  std::vector<Index> order = pivoted_qr(r);
  return truncate(r, std::move(order), std::min(r.rows, r.columns), 0, allowed, limit);
}

template <class T>
Interpolation<T> by_gram(View<const T> samples, double allowed, Index limit) {
  const Index n = samples.rows;
  Matrix<T> g(n, n);
  gram(Op::kNone, samples, g.view());
  std::vector<double> norms(n);
  for (Index j = 0; j < n; ++j) norms[j] = std::real(g(j, j));
  if constexpr (std::is_same_v<T, Complex>) {
    for (T& value : g.values()) value = std::conj(value);  // the Gram matrix of the transpose
  }
  PivotedRank factor = pivoted_cholesky(g.view(), allowed / static_cast<double>(n));
  const Index computed = std::min(factor.rank, samples.columns);
  double left = 0;
  for (Index j = computed; j < n; ++j) {
    left += norms[factor.order[j]] - squared_norm(g.view().block(0, j, computed, 1));
  }
  return truncate(g.view(), std::move(factor.order), computed, std::max(left, 0.0), allowed, limit);
}

template <class T>
Interpolation<T> by_two_grams(View<const T> samples, double total, double allowed, Index limit) {
  Interpolation<T> first = by_gram(samples, kFirstGram * kFirstGram * total, limit);
  const Index k1 = first.rank();
  if (k1 == samples.rows) return first;
  Matrix<T> residual = select_rows(samples, Indices(first.order).subspan(k1));
  gemm<T>(Op::kTranspose, first.matrix, Op::kNone,
          select_rows(samples, Indices(first.order).first(k1)), residual, -1, 1);
  const Interpolation<T> second = by_gram<T>(residual, allowed, limit - k1);
  const Index k2 = second.rank();
  const Index redundant = samples.rows - k1 - k2;

  Interpolation<T> id{first.order, Matrix<T>(k1 + k2, redundant)};
  for (Index j = 0; j < residual.rows(); ++j) id.order[k1 + j] = first.order[k1 + second.order[j]];
  const Matrix<T> coarse = select_columns(first.matrix.view(), second.order);
  for (Index j = 0; j < redundant; ++j) {
    const auto rest = std::ranges::copy(coarse.column(k2 + j), id.matrix.column(j).begin()).out;
    std::ranges::copy(second.matrix.column(j), rest);
  }
  gemm<T>(Op::kNone, coarse.view().column_range(0, k2), Op::kNone, second.matrix,
          id.matrix.view().block(0, 0, k1, redundant), -1, 1);
  return id;
}

}  // namespace

template <class T>
Interpolation<T> row_id(ConstView<T> samples, const RankRule& rule) {
  const double total = rule.squares > 0 ? rule.squares : squared_norm(samples);
  const double allowed =
      rule.error * rule.error * static_cast<double>(samples.rows * samples.columns);
  if (total == 0 || allowed < kTwoGrams * kTwoGrams * total)
    return by_qr(samples, allowed, rule.limit);
  const bool one_stage = allowed >= kOneGram * kOneGram * total;
  if constexpr (std::is_same_v<T, double>) {
    if (rule.expected > 0 && rule.expected * (one_stage ? 5 : 3) <= samples.rows + kOverheadRows) {
      return gram_schmidt_id(samples, allowed, rule.limit,
                             one_stage ? 0 : kFirstGram * kFirstGram * total);
    }
  }
  return one_stage ? by_gram(samples, allowed, rule.limit)
                   : by_two_grams(samples, total, allowed, rule.limit);
}

template Interpolation<double> row_id(ConstView<double>, const RankRule&);
template Interpolation<Complex> row_id(ConstView<Complex>, const RankRule&);

}  // namespace midbf
