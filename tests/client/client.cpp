#include "client/client.hpp"

#include <algorithm>
#include <numeric>

namespace client {
namespace {

using Indices = std::span<const int64_t>;

void* context_of(const Problem& problem) { return const_cast<Problem*>(&problem); }
const Problem& problem_of(void* context) { return *static_cast<const Problem*>(context); }

std::vector<int64_t> all_indices(int64_t count) {
  std::vector<int64_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

int phases(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
           double* block) {
  problem_of(context).phases(Indices(rows, m), Indices(columns, n), block);
  return MIDBF_CALLBACK_OK;
}

int entries(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
            Complex* block) {
  problem_of(context).entries(Indices(rows, m), Indices(columns, n), block);
  return MIDBF_CALLBACK_OK;
}

int amplitudes(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
               Complex* block) {
  const Problem& problem = problem_of(context);
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i) {
      block[i + j * m] = problem.amplitude(problem.x[rows[i]], problem.xi[columns[j]]);
    }
  }
  return MIDBF_CALLBACK_OK;
}

int lines(void* context, midbf_side side, int64_t count, const int64_t* indices, double* out) {
  const Problem& problem = problem_of(context);
  const auto others = all_indices(side == MIDBF_ROWS ? problem.xi.size() : problem.x.size());
  for (int64_t k = 0; k < count; ++k) {
    const Indices line(indices + k, 1);
    problem.phases(side == MIDBF_ROWS ? line : others, side == MIDBF_ROWS ? others : line,
                   out + k * others.size());
  }
  return MIDBF_CALLBACK_OK;
}

// Plain summation of several dense vectors, which computes each entry once for all of them.
void sum_together(const Problem& problem, bool forward, int64_t count, const Complex* input,
                  Complex* output) {
  const int64_t in = forward ? problem.xi.size() : problem.x.size();
  const int64_t out = forward ? problem.x.size() : problem.xi.size();
  std::fill_n(output, count * out, Complex{});
  for (int64_t i = 0; i < out; ++i) {
    for (int64_t j = 0; j < in; ++j) {
      const Complex entry = forward ? problem.entry(i, j) : std::conj(problem.entry(j, i));
      for (int64_t k = 0; k < count; ++k) output[i + k * out] += entry * input[j + k * in];
    }
  }
}

template <midbf_operation Operation>
int multiply(void* context, int64_t count, const Complex* input, Complex* output) {
  BlackBox& box = *static_cast<BlackBox*>(context);
  const bool forward = Operation == MIDBF_FORWARD;
  const int64_t length = forward ? box.problem.xi.size() : box.problem.x.size();
  const auto outputs = all_indices(forward ? box.problem.x.size() : box.problem.xi.size());
  const std::span<const Complex> all(input, count * length);
  box.applications += count;
  if (std::ssize(all) - std::ranges::count(all, Complex{}) <= count) {
    for (int64_t k = 0; k < count; ++k) {
      std::ranges::copy(direct_sum(box.problem, static_cast<problems::Op>(Operation),
                                   all.subspan(k * length, length), outputs),
                        output + k * outputs.size());
    }
  } else if (box.fast != nullptr) {
    std::ranges::copy(apply(box.fast, Operation, all, count), output);
  } else {
    sum_together(box.problem, forward, count, input, output);
  }
  return MIDBF_CALLBACK_OK;
}

template <class Create, class... Arguments>
Kernel make_kernel(const Problem& problem, Create create, Arguments... arguments) {
  return make<midbf_kernel>(create, make_points(problem.x).get(), make_points(problem.xi).get(),
                            arguments...);
}

Kernel with_amplitude(const Problem& problem, Kernel kernel) {
  if (problem.amplitude) {
    check(midbf_kernel_set_amplitude(kernel.get(), amplitudes, context_of(problem)));
  }
  return kernel;
}

}  // namespace

void check(midbf_status status) {
  if (status != MIDBF_SUCCESS) throw std::runtime_error(midbf_last_message());
}

Options make_options(double tolerance, midbf_method method, int64_t applies) {
  Options options = make<midbf_options>(midbf_options_create);
  check(midbf_options_set_tolerance(options.get(), tolerance));
  check(midbf_options_set_method(options.get(), method));
  if (applies != 0) check(midbf_options_set_applies(options.get(), applies));
  return options;
}

Points make_points(const problems::Cloud& cloud) {
  return make<midbf_points>(midbf_points_create, cloud.size(), cloud.dimension,
                            cloud.coordinates.data());
}

Points make_grid(const problems::Cloud& cloud, const std::vector<int64_t>& shape) {
  // Taking the function's address would keep the benchmarks from loading a release that lacks it.
  midbf_points* points = nullptr;
  check(midbf_points_create_grid(cloud.size(), cloud.dimension, cloud.coordinates.data(),
                                 std::ssize(shape), shape.data(), &points));
  return Points(points);
}

Kernel phase_kernel(const Problem& problem) {
  return phase_kernel(problem, make_points(problem.x), make_points(problem.xi));
}

Kernel phase_kernel(const Problem& problem, const Points& x, const Points& xi) {
  return with_amplitude(problem, make<midbf_kernel>(midbf_kernel_create_phase, x.get(), xi.get(),
                                                    phases, context_of(problem)));
}

Kernel entry_kernel(const Problem& problem) {
  return make_kernel(problem, midbf_kernel_create_entries, entries, context_of(problem));
}

Kernel lines_kernel(const Problem& problem) {
  return with_amplitude(
      problem, make_kernel(problem, midbf_kernel_create_phase_lines, lines, context_of(problem)));
}

Kernel matvec_kernel(BlackBox& box) {
  return make_kernel(box.problem, midbf_kernel_create_matvec, multiply<MIDBF_FORWARD>,
                     multiply<MIDBF_ADJOINT>, box.backward, &box);
}

Factorization factorize(const Kernel& kernel, const Options& options) {
  return make<midbf_factorization>(midbf_factorize, kernel.get(), options.get());
}

Attempt try_factorize(const Kernel& kernel, const Options& options) {
  midbf_factorization* handle = nullptr;
  const midbf_status status = midbf_factorize(kernel.get(), options.get(), &handle);
  return {status, Factorization(handle)};
}

Vector apply(const midbf_factorization* factorization, midbf_operation operation,
             std::span<const Complex> input, int64_t count) {
  int64_t rows = 0;
  int64_t columns = 0;
  check(midbf_factorization_get_shape(factorization, &rows, &columns));
  const int64_t length = operation == MIDBF_FORWARD ? rows : columns;
  Vector output(length * count);
  check(midbf_factorization_apply(factorization, operation, count, input.data(),
                                  std::ssize(input) / count, output.data(), length));
  return output;
}

Bytes saved_bytes(const Factorization& factorization) {
  int64_t size = 0;
  check(midbf_factorization_get_saved_size(factorization.get(), &size));
  Bytes bytes(size);
  check(midbf_factorization_save_buffer(factorization.get(), bytes.data(), size));
  return bytes;
}

Attempt try_load(const Bytes& bytes, const midbf_options* options) {
  midbf_factorization* handle = nullptr;
  const midbf_status status =
      midbf_factorization_load_buffer(bytes.data(), std::ssize(bytes), options, &handle);
  return {status, Factorization(handle)};
}

int64_t statistic(const Factorization& factorization, midbf_statistic which) {
  int64_t value = 0;
  check(midbf_factorization_get_statistic(factorization.get(), which, &value));
  return value;
}

double seconds(const Factorization& factorization, midbf_stage stage) {
  double value = 0;
  check(midbf_factorization_get_seconds(factorization.get(), stage, &value));
  return value;
}

double error_estimate(const Factorization& factorization) {
  double value = 0;
  check(midbf_factorization_get_error_estimate(factorization.get(), &value));
  return value;
}

midbf_method method(const Factorization& factorization) {
  midbf_method value = MIDBF_METHOD_AUTO;
  check(midbf_factorization_get_method(factorization.get(), &value));
  return value;
}

midbf_check check_of(const Factorization& factorization) {
  midbf_check value = MIDBF_CHECK_AUTO;
  check(midbf_factorization_get_check(factorization.get(), &value));
  return value;
}

double true_error(const Problem& problem, const Factorization& factorization,
                  midbf_operation operation, int samples, uint64_t seed) {
  const Vector f = problems::random_vector(
      operation == MIDBF_FORWARD ? problem.xi.size() : problem.x.size(), seed);
  return sampled_error(problem, static_cast<problems::Op>(operation), f,
                       apply(factorization.get(), operation, f), samples, seed);
}

}  // namespace client
