// The C interfaces of BLAS and LAPACK, for this folder's sources only. A routine must also be
// named in cmake/private_blas.cmake. Each runs on the calling thread.
#pragma once

#include <algorithm>
#include <complex>
#include <limits>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <cblas.h>
#include <lapacke.h>

#include "base/error.hpp"
#include "base/matrix.hpp"

namespace midbf {

// OpenBLAS ends the process on a bad size, so sizes are checked here.
inline int blas_size(Index size) {
  if (size < 0 || size > std::numeric_limits<int>::max()) {
    fail(Status::kInternal, "a matrix size of ", size, " is out of range for BLAS");
  }
  return static_cast<int>(size);
}

template <class T>
int leading(View<T> a) {
  return blas_size(std::max<Index>({a.stride, a.rows, 1}));
}

inline void require_lapack(int info, const char* routine) {
  if (info != 0) fail(Status::kInternal, "LAPACK's ", routine, " failed with info = ", info);
}

// Held during each call of BLAS or LAPACK. OpenBLAS has buffers for only so many threads, and
// prints or crashes when more are inside it, so the others wait.
class BlasTurn {
 public:
  BlasTurn();
  BlasTurn(const BlasTurn&) = delete;
  BlasTurn& operator=(const BlasTurn&) = delete;
  ~BlasTurn();
};

// Calls routine(work, size) twice: to ask for the workspace's size, then to compute.
template <class T, class Routine>
int with_workspace(const Routine& routine) {
  T size{};
  if (const int info = routine(&size, -1); info != 0) return info;
  Buffer<T> work(std::max<Index>(static_cast<Index>(std::real(size)), 1));
  const BlasTurn turn;
  return routine(work.data(), blas_size(std::ssize(work)));
}

}  // namespace midbf
