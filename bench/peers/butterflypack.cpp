// Times ButterflyPACK on a named problem, on one thread, and prints its figures as JSON.

#include "butterflypack.hpp"

#include <dlfcn.h>
#include <mpi.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "../record.hpp"
#include "problems/reference.hpp"

namespace butterflypack {
namespace {

constexpr const char* kUsage =
    "usage: peer_butterflypack problem n tol matrix|tensor|hierarchy leaf sampling";

template <typename Number>
Number positive(std::string_view text) {
  Number value{};
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc() || end != last || !std::isfinite(value) || value <= 0) {
    throw std::invalid_argument("'" + std::string(text) + "' is not a valid positive number");
  }
  return value;
}

void use_one_thread() {
  setenv("OMP_NUM_THREADS", "1", 1);  // ButterflyPACK reads it at every build
  // OpenBLAS has read its environment by now, and may not be the BLAS in use.
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(set_threads)(1);
  }
}

// The job of that name in suite/block_jobs.py.
problems::Problem sphere(int count) {
  using std::numbers::pi;
  const double radius = 0.1 * std::sqrt(count / (4 * pi));
  problems::Cloud points{3, {}};
  for (int i = 0; i < count; ++i) {
    const double height = 1 - (2 * i + 1.0) / count;
    const Complex ring =
        std::polar(radius * std::sqrt(1 - height * height), 2 * pi * std::numbers::phi * (i + 0.5));
    points.coordinates.insert(points.coordinates.end(),
                              {ring.real(), ring.imag(), radius * height});
  }
  const auto distance = [](const double* x, const double* y) {
    return std::sqrt(std::norm(x[0] - y[0]) + std::norm(x[1] - y[1]) + std::norm(x[2] - y[2]));
  };
  return {points, points, distance, [=](const double* x, const double* y) -> Complex {
            const double r = distance(x, y);
            return r > 0 ? 1 / r : 0;
          }};
}

// g = K f in the problem's own order, as a user would need it.
void apply_unsorted(const Apply& apply, const SortedKernel& kernel, std::span<const Complex> f,
                    std::span<Complex> g) {
  std::vector<Complex> in(f.size());
  std::vector<Complex> out(g.size());
  for (size_t j = 0; j < in.size(); ++j) in[j] = f[kernel.cols[j] - 1];
  apply(in.data(), out.data());
  for (size_t i = 0; i < out.size(); ++i) g[kernel.rows[i] - 1] = out[i];
}

void run(std::span<char*> arguments) {
  if (arguments.size() != 7) throw std::invalid_argument("expected six arguments");
  const int n = positive<int>(arguments[2]);
  const std::string_view form = arguments[4];
  if (form != "matrix" && form != "tensor" && form != "hierarchy")
    throw std::invalid_argument("unknown form");
  Setup setup = set_up({.tol = positive<double>(arguments[3]),
                        .leaf = positive<int>(arguments[5]),
                        .sampling = positive<double>(arguments[6])});
  const problems::Problem problem =
      std::string_view(arguments[1]) == "sphere" ? sphere(n) : problems::make(arguments[1], n);

  SortedKernel kernel{&problem, {}, {}};
  Apply apply;
  const double build = bench::timed([&] {
    apply = form == "tensor"   ? build_tensor(setup, kernel, n)
            : form == "matrix" ? build_matrix(setup, kernel)
                               : build_hierarchy(setup, kernel);
  });

  const std::vector<Complex> f = problems::random_vector(problem.xi.size());
  std::vector<Complex> g(problem.x.size());
  const auto once = [&] { apply_unsorted(apply, kernel, f, g); };
  const auto report = [&](bench::Record& record) {
    const double error = problems::sampled_error(problem, problems::Op::kForward, f, g);
    record.add("callback", kernel.seconds).add("error", error).print();
  };
  double bytes = stored_bytes(setup);
  bench::Record plain;
  plain.add("build", build).add("bytes", bytes).add("apply", bench::best_time(once));
  report(plain.add("peak", bench::peak_bytes()));
  if (form != "tensor") return;

  bench::Record compressed;
  compressed.add("build", build + bench::timed([&] { bytes -= compress_tensor(); }));
  report(compressed.add("bytes", bytes).add("apply", bench::timed(once)));
}

}  // namespace
}  // namespace butterflypack

int main(int argc, char** argv) {
  butterflypack::use_one_thread();
  MPI_Init(&argc, &argv);
  int status = EXIT_SUCCESS;
  try {
    butterflypack::run({argv, static_cast<size_t>(argc)});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n%s\n", error.what(), butterflypack::kUsage);
    status = EXIT_FAILURE;
  }
  MPI_Finalize();
  return status;
}
