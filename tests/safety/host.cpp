#include "safety/host.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

namespace client {
namespace {

Host& host_of(void* context) { return *static_cast<Host*>(context); }

template <class T>
int finish(Host& host, T* output, int64_t count) {
  const std::span values(output, count);
  return host.after({reinterpret_cast<double*>(output), values.size_bytes() / sizeof(double)});
}

template <class T, std::vector<T> Host::*Table>
int block(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
          T* out) {
  Host& host = host_of(context);
  const int64_t stride = host.problem.x.size();
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i) out[i + j * m] = (host.*Table)[rows[i] + columns[j] * stride];
  }
  return finish(host, out, m * n);
}

int lines(void* context, midbf_side side, int64_t count, const int64_t* indices, double* out) {
  Host& host = host_of(context);
  const int64_t m = host.problem.x.size();
  const int64_t length = side == MIDBF_ROWS ? host.problem.xi.size() : m;
  for (int64_t k = 0; k < count; ++k) {
    for (int64_t i = 0; i < length; ++i) {
      out[i + k * length] =
          host.phases[side == MIDBF_ROWS ? indices[k] + i * m : i + indices[k] * m];
    }
  }
  return finish(host, out, count * length);
}

template <bool Forward>
int box_product(void* context, int64_t count, const Complex* input, Complex* output) {
  Host& host = host_of(context);
  const int64_t m = host.problem.x.size();
  const int64_t in = Forward ? host.problem.xi.size() : m;
  const int64_t out = Forward ? m : host.problem.xi.size();
  std::fill_n(output, count * out, Complex());
  for (int64_t k = 0; k < count; ++k) {
    for (int64_t j = 0; j < in; ++j) {
      const Complex weight = input[j + k * in];
      for (int64_t i = 0; i < out && weight != 0.0; ++i) {
        output[i + k * out] += host.entries[Forward ? i + j * m : j + i * m] * weight;
      }
    }
  }
  return finish(host, output, count * out);
}

}  // namespace

Host::Host(Problem given) : problem(std::move(given)) {
  for (int64_t j = 0; j < problem.xi.size(); ++j) {
    for (int64_t i = 0; i < problem.x.size(); ++i) {
      phases.push_back(problem.phase(problem.x[i], problem.xi[j]));
      amplitudes.push_back(problem.amplitude ? problem.amplitude(problem.x[i], problem.xi[j]) : 1);
      entries.push_back(problem.entry(i, j));
    }
  }
}

Kernel Host::kernel(Way way) {
  const auto create = [&](auto function, auto... arguments) {
    return make<midbf_kernel>(function, make_points(problem.x).get(), make_points(problem.xi).get(),
                              arguments..., this);
  };
  if (way == Way::kEntries) {
    return create(midbf_kernel_create_entries, block<Complex, &Host::entries>);
  }
  if (way == Way::kMatvec) {
    return create(midbf_kernel_create_matvec, box_product<true>, box_product<false>,
                  MIDBF_TRANSPOSE);
  }
  Kernel result = way == Way::kLines
                      ? create(midbf_kernel_create_phase_lines, lines)
                      : create(midbf_kernel_create_phase, block<double, &Host::phases>);
  check(midbf_kernel_set_amplitude(result.get(), block<Complex, &Host::amplitudes>, this));
  return result;
}

Problem small_problem() {
  return {problems::uniform(1, 110, 0, 1, 3), problems::grid({{96, -6, 6}}),
          [](const double* x, const double* xi) { return x[0] * xi[0]; },
          [](const double* x, const double* xi) { return Complex(2 + x[0] * xi[0] / 8); }};
}

Options route_options(const Route& route, int64_t threads) {
  Options options = make_options(1e-3, route.method);
  check(midbf_options_set_leaf_size(options.get(), 32));
  check(midbf_options_set_threads(options.get(), threads));
  return options;
}

void set_progress(const Options& options, Progress& progress) {
  const auto forward = [](void* context, midbf_stage stage, double fraction) {
    return (*static_cast<Progress*>(context))(stage, fraction);
  };
  check(midbf_options_set_progress(options.get(), forward, &progress));
}

int status_of_child(const std::function<bool()>& body) {
  constexpr unsigned kHangSeconds = 60;
  // Not 0, so that a library that calls exit(0) does not pass.
  constexpr int kPassed = 77;
  const pid_t child = fork();
  if (child == 0) {
    alarm(kHangSeconds);
    try {
      _exit(body() ? kPassed : 1);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
      _exit(2);
    }
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || status == 0) return -1;
  return WIFEXITED(status) && WEXITSTATUS(status) == kPassed ? 0 : status;
}

}  // namespace client
