#include "linalg/blas.hpp"

#include <type_traits>

#include "linalg/openblas.hpp"

namespace midbf {
namespace {

template <class T>
CBLAS_TRANSPOSE flag(Op op) {
  if (op == Op::kNone) return CblasNoTrans;
  return op == Op::kAdjoint && std::is_same_v<T, Complex> ? CblasConjTrans : CblasTrans;
}

}  // namespace

template <class T>
void gemm(Op op_a, ConstView<T> a, Op op_b, ConstView<T> b, View<T> c, double alpha, double beta) {
  const int m = blas_size(c.rows);
  const int n = blas_size(c.columns);
  const int k = blas_size(op_a == Op::kNone ? a.columns : a.rows);
  if (m != (op_a == Op::kNone ? a.rows : a.columns) ||
      n != (op_b == Op::kNone ? b.columns : b.rows) ||
      k != (op_b == Op::kNone ? b.rows : b.columns)) {
    fail(Status::kInternal, "the shapes of a matrix product do not match");
  }
  if (m == 0 || n == 0) return;
  const BlasTurn turn;
  if (k == 0) {
    for (Index j = 0; j < n; ++j) {
      for (T& value : c.column(j)) value = beta == 0 ? T{} : beta * value;
    }
  } else if constexpr (std::is_same_v<T, double>) {
    cblas_dgemm(CblasColMajor, flag<T>(op_a), flag<T>(op_b), m, n, k, alpha, a.data, leading(a),
                b.data, leading(b), beta, c.data, leading(c));
  } else {
    const Complex complex_alpha = alpha;
    const Complex complex_beta = beta;
    cblas_zgemm(CblasColMajor, flag<T>(op_a), flag<T>(op_b), m, n, k, &complex_alpha, a.data,
                leading(a), b.data, leading(b), &complex_beta, c.data, leading(c));
  }
}

template <class T>
void gram(Op op, ConstView<T> a, View<T> c, double beta) {
  // Up to this order, packing the operand costs more than the other triangle does.
  constexpr Index kSmallOrder = 24;
  if (c.rows <= kSmallOrder) {
    return gemm<T>(op, a, op == Op::kNone ? Op::kAdjoint : Op::kNone, a, c, 1, beta);
  }
  const int n = blas_size(c.rows);
  const int k = blas_size(op == Op::kNone ? a.columns : a.rows);
  const BlasTurn turn;
  if constexpr (std::is_same_v<T, double>) {
    cblas_dsyrk(CblasColMajor, CblasUpper, flag<T>(op), n, k, 1, a.data, leading(a), beta, c.data,
                leading(c));
  } else {
    cblas_zherk(CblasColMajor, CblasUpper, flag<T>(op), n, k, 1, a.data, leading(a), beta, c.data,
                leading(c));
  }
}

template <class T>
void solve_upper(ConstView<T> r, View<T> b) {
  const int m = blas_size(b.rows);
  const int n = blas_size(b.columns);
  if (m == 0 || n == 0) return;
  const BlasTurn turn;
  if constexpr (std::is_same_v<T, double>) {
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, m, n, 1, r.data,
                leading(r), b.data, leading(b));
  } else {
    const Complex one = 1;
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, m, n, &one,
                r.data, leading(r), b.data, leading(b));
  }
}

template void gemm(Op, ConstView<double>, Op, ConstView<double>, View<double>, double, double);
template void gemm(Op, ConstView<Complex>, Op, ConstView<Complex>, View<Complex>, double, double);
template void gram(Op, ConstView<double>, View<double>, double);
template void gram(Op, ConstView<Complex>, View<Complex>, double);
template void solve_upper(ConstView<double>, View<double>);
template void solve_upper(ConstView<Complex>, View<Complex>);

}  // namespace midbf
