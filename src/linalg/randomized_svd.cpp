#include "linalg/randomized_svd.hpp"

#include <limits>

#include "linalg/blas.hpp"
#include "linalg/qr.hpp"

namespace midbf {
namespace {

template <class T>
Matrix<T> product_of(const Matrix<T>& a, Op op, const Matrix<T>& b) {
  Matrix<T> result(a.rows(), op == Op::kNone ? b.columns() : b.rows());
  gemm<T>(Op::kNone, a, op, b, result);
  return result;
}

template <class T>
Matrix<T> pseudo_inverse(const Matrix<T>& a) {
  Svd<T> parts = svd(a);
  const double floor = std::numeric_limits<double>::epsilon() * static_cast<double>(a.rows());
  for (Index k = 0; k < parts.left.columns(); ++k) {
    const double inverse = parts.values[k] > floor * parts.values[0] ? 1 / parts.values[k] : 0;
    for (T& value : parts.left.column(k)) value *= inverse;
  }
  Matrix<T> result(a.columns(), a.rows());
  gemm<T>(Op::kAdjoint, transposed(parts.right.view()), Op::kAdjoint, parts.left, result);
  return result;
}

}  // namespace

template <class T>
Svd<T> randomized_svd(LineSource<T> lines, Both<Indices> samples, Index rank, Random& random) {
  rank = std::min<Index>({rank, std::ssize(samples[kRows]), std::ssize(samples[kColumns])});
  Both<std::vector<Index>> chosen;  // Pi, and then I and J
  for (const Side side : kSides) {
    Matrix<T> sampled = transposed(lines(side, samples[side]).view());
    chosen[opposite(side)] = pivoted_qr(sampled.view());
    chosen[opposite(side)].resize(rank);
  }
  // Q_col has a row for each row of the matrix, and Q_row one for each column.
  Both<Matrix<T>> bases;
  for (const Side side : kSides)
    bases[opposite(side)] = orthonormal_basis(lines(side, chosen[side]));
  Both<Matrix<T>> inverses;
  for (const Side side : kSides) {
    for (const Index i : random.distinct(rank, bases[side].rows())) chosen[side].push_back(i);
    inverses[side] = pseudo_inverse(select_rows(bases[side].view(), chosen[side]));
  }
  const Matrix<T> crossing = select_rows(lines(kColumns, chosen[kColumns]).view(), chosen[kRows]);
  const Svd<T> middle = svd(product_of(product_of(inverses[kRows], Op::kNone, crossing),
                                       Op::kTranspose, inverses[kColumns]));
  return {product_of(bases[kRows], Op::kNone, middle.left), middle.values,
          product_of(bases[kColumns], Op::kNone, middle.right)};
}

template Svd<double> randomized_svd(LineSource<double>, Both<Indices>, Index, Random&);
template Svd<Complex> randomized_svd(LineSource<Complex>, Both<Indices>, Index, Random&);

}  // namespace midbf
