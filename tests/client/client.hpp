// A thin C++ client of the C ABI, for the tests and the benchmarks.
#pragma once

#include <midbf.h>

#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "problems/problem.hpp"
#include "problems/reference.hpp"

namespace client {

using problems::Complex;
using problems::Problem;
using Vector = std::vector<Complex>;

struct Destroy {
  void operator()(midbf_options* handle) const { midbf_options_destroy(handle); }
  void operator()(midbf_points* handle) const { midbf_points_destroy(handle); }
  void operator()(midbf_kernel* handle) const { midbf_kernel_destroy(handle); }
  void operator()(midbf_recovery_plan* handle) const { midbf_recovery_plan_destroy(handle); }
  void operator()(midbf_factorization* handle) const { midbf_factorization_destroy(handle); }
  void operator()(midbf_workspace* handle) const { midbf_workspace_destroy(handle); }
};

template <class T>
using Handle = std::unique_ptr<T, Destroy>;
using Options = Handle<midbf_options>;
using Points = Handle<midbf_points>;
using Kernel = Handle<midbf_kernel>;
using Factorization = Handle<midbf_factorization>;
using Workspace = Handle<midbf_workspace>;

// Throws the library's message unless the status is a success.
void check(midbf_status status);

// The handle that create(arguments..., &handle) makes.
template <class T, class Create, class... Arguments>
Handle<T> make(Create create, Arguments... arguments) {
  T* handle = nullptr;
  const midbf_status status = create(arguments..., &handle);
  Handle<T> owner(handle);
  check(status);
  return owner;
}

Options make_options(double tolerance, midbf_method method = MIDBF_METHOD_AUTO,
                     int64_t applies = 0);
Points make_points(const problems::Cloud& cloud);
Points make_grid(const problems::Cloud& cloud, const std::vector<int64_t>& shape);

// Kernels of a problem, which must outlive them.
Kernel phase_kernel(const Problem& problem);  // with its amplitude, if it has one
Kernel phase_kernel(const Problem& problem, const Points& x, const Points& xi);
Kernel entry_kernel(const Problem& problem);
Kernel lines_kernel(const Problem& problem);

// The problem as an operator and its adjoint, by direct summation unless `fast` is set.
struct BlackBox {
  const Problem& problem;
  const midbf_factorization* fast = nullptr;  // stands in for vectors that are not sparse
  midbf_operation backward = MIDBF_ADJOINT;   // what the backward callback is declared to be
  int64_t applications = 0;
};
Kernel matvec_kernel(BlackBox& box);

Factorization factorize(const Kernel& kernel, const Options& options);

// What midbf_factorize gives, whether it succeeds or not.
struct Attempt {
  midbf_status status = MIDBF_SUCCESS;
  Factorization result;
};
Attempt try_factorize(const Kernel& kernel, const Options& options);

// `input` holds one or more vectors, one after the other.
Vector apply(const midbf_factorization* factorization, midbf_operation operation,
             std::span<const Complex> input, int64_t count = 1);

using Bytes = std::vector<uint8_t>;
Bytes saved_bytes(const Factorization& factorization);
Attempt try_load(const Bytes& bytes, const midbf_options* options = nullptr);

int64_t statistic(const Factorization& factorization, midbf_statistic which);
double seconds(const Factorization& factorization, midbf_stage stage);
double error_estimate(const Factorization& factorization);
midbf_method method(const Factorization& factorization);
midbf_check check_of(const Factorization& factorization);

// The error for one random input, against direct summation on `samples` outputs.
double true_error(const Problem& problem, const Factorization& factorization,
                  midbf_operation operation = MIDBF_FORWARD, int samples = 256, uint64_t seed = 1);

}  // namespace client
