#include "linalg/svd.hpp"

#include <type_traits>

#include "linalg/openblas.hpp"

namespace midbf {
namespace {

enum class Driver { kDivideAndConquer, kQrIteration };

template <class T>
int decompose(Driver driver, Matrix<T> a, double* values, T* u, T* vt) {
  const int m = blas_size(a.rows());
  const int n = blas_size(a.columns());
  const int k = std::min(m, n);
  a.resize_columns(n + 1);  // complex gemv may read a column past the end
  std::vector<int> integers(8 * Index{k});
  Buffer<double> reals(std::is_same_v<T, double> ? 0 : Index{k} * (5 * Index{m + n} + 7));
  return with_workspace<T>([&](T* work, int size) {
    if constexpr (std::is_same_v<T, double>) {
      return driver == Driver::kDivideAndConquer
                 ? LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, a.data(), m, values, u, m, vt,
                                       k, work, size, integers.data())
                 : LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'S', 'S', m, n, a.data(), m, values, u, m,
                                       vt, k, work, size);
    } else {
      return driver == Driver::kDivideAndConquer
                 ? LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, a.data(), m, values, u, m, vt,
                                       k, work, size, reals.data(), integers.data())
                 : LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'S', 'S', m, n, a.data(), m, values, u, m,
                                       vt, k, work, size, reals.data());
    }
  });
}

}  // namespace

template <class T>
Svd<T> svd(const Matrix<T>& a) {
  const Index k = std::min(a.rows(), a.columns());
  Svd<T> result{Matrix<T>(a.rows(), k + 1), std::vector<double>(k), {}};
  Matrix<T> vt(k, a.columns() + 1);
  const auto run = [&](Driver driver) {
    return decompose(driver, a, result.values.data(), result.left.data(), vt.data());
  };
  // gesdd is the faster one, but fails on some matrices where gesvd works.
  if (k > 0 && run(Driver::kDivideAndConquer) != 0) {
    require_lapack(run(Driver::kQrIteration), "gesvd");
  }
  result.left.resize_columns(k);
  result.right = transposed(vt.view().column_range(0, a.columns()));
  return result;
}

template Svd<double> svd(const Matrix<double>&);
template Svd<Complex> svd(const Matrix<Complex>&);

}  // namespace midbf
