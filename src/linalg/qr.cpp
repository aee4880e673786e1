#include "linalg/qr.hpp"

#include <type_traits>

#include "base/random.hpp"
#include "linalg/openblas.hpp"

namespace midbf {
namespace {

std::vector<Index> zero_based(const std::vector<int>& pivots) {
  std::vector<Index> order(pivots.size());
  std::ranges::transform(pivots, order.begin(), [](int pivot) { return pivot - 1; });
  return order;
}

}  // namespace

template <class T>
Buffer<T> householder_qr(View<T> a) {
  const int m = blas_size(a.rows);
  const int n = blas_size(a.columns);
  Buffer<T> scalars(std::min(m, n));
  if (scalars.empty()) return scalars;
  const int info = with_workspace<T>([&](T* work, int size) {
    if constexpr (std::is_same_v<T, double>) {
      return LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, m, n, a.data, leading(a), scalars.data(), work,
                                 size);
    } else {
      return LAPACKE_zgeqrf_work(LAPACK_COL_MAJOR, m, n, a.data, leading(a), scalars.data(), work,
                                 size);
    }
  });
  require_lapack(info, "geqrf");
  return scalars;
}

template <class T>
Matrix<T> orthonormal_basis(Matrix<T> a) {
  const int m = blas_size(a.rows());
  const int n = blas_size(a.columns());
  if (n == 0) return a;
  a.resize_columns(n + 1);  // complex gemv may read a column past the end
  const Buffer<T> scalars = householder_qr(a.view().column_range(0, n));
  const int info = with_workspace<T>([&](T* work, int size) {
    if constexpr (std::is_same_v<T, double>) {
      return LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, n, n, a.data(), m, scalars.data(), work,
                                 size);
    } else {
      return LAPACKE_zungqr_work(LAPACK_COL_MAJOR, m, n, n, a.data(), m, scalars.data(), work,
                                 size);
    }
  });
  require_lapack(info, "orgqr");
  a.resize_columns(n);
  return a;
}

template <class T>
std::vector<Index> pivoted_qr(View<T> a) {
  const int m = blas_size(a.rows);
  const int n = blas_size(a.columns);
  if (m == 0 || n == 0) return all_indices(n);
  std::vector<int> pivots(n, 0);  // zero marks a column as free to move
  Buffer<T> scalars(std::min(m, n));
  Buffer<double> norms(std::is_same_v<T, double> ? 0 : 2 * a.columns);
  const int info = with_workspace<T>([&](T* work, int size) {
    if constexpr (std::is_same_v<T, double>) {
      return LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, m, n, a.data, leading(a), pivots.data(),
                                 scalars.data(), work, size);
    } else {
      return LAPACKE_zgeqp3_work(LAPACK_COL_MAJOR, m, n, a.data, leading(a), pivots.data(),
                                 scalars.data(), work, size, norms.data());
    }
  });
  require_lapack(info, "geqp3");
  return zero_based(pivots);
}

template <class T>
PivotedRank pivoted_cholesky(View<T> g, double threshold) {
  const int n = blas_size(g.rows);
  double largest = 0;
  for (Index i = 0; i < n; ++i) largest = std::max(largest, std::real(g(i, i)));
  if (largest <= threshold) return {all_indices(n), 0};  // pstrf always takes its first pivot
  std::vector<int> pivots(n);
  Buffer<double> work(2 * g.rows);
  int rank = 0;
  int info = 0;
  const BlasTurn turn;
  if constexpr (std::is_same_v<T, double>) {
    info = LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'U', n, g.data, leading(g), pivots.data(), &rank,
                               threshold, work.data());
  } else {
    info = LAPACKE_zpstrf_work(LAPACK_COL_MAJOR, 'U', n, g.data, leading(g), pivots.data(), &rank,
                               threshold, work.data());
  }
  require_lapack(std::min(info, 0), "pstrf");  // a positive info only says that rank < n
  return {zero_based(pivots), rank};
}

template Buffer<double> householder_qr(View<double>);
template Buffer<Complex> householder_qr(View<Complex>);
template Matrix<double> orthonormal_basis(Matrix<double>);
template Matrix<Complex> orthonormal_basis(Matrix<Complex>);
template std::vector<Index> pivoted_qr(View<double>);
template std::vector<Index> pivoted_qr(View<Complex>);
template PivotedRank pivoted_cholesky(View<double>, double);
template PivotedRank pivoted_cholesky(View<Complex>, double);

}  // namespace midbf
