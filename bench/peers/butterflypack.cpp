// Times ButterflyPACK on a named problem, on one thread, and prints one JSON object last.

#include "butterflypack.hpp"

#include <dlfcn.h>
#include <mpi.h>
#include <sys/resource.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "problems/reference.hpp"

namespace butterflypack {
namespace {

constexpr const char* kUsage =
    "usage: peer_butterflypack problem n tol matrix|tensor leaf sampling";
constexpr int kApplies = 3;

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

template <typename Work>
double seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024;
}

void use_one_thread() {
  setenv("OMP_NUM_THREADS", "1", 1);  // ButterflyPACK reads it at every build
  // OpenBLAS has read its environment by now, and may not be the BLAS in use.
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(set_threads)(1);
  }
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
  if (form != "matrix" && form != "tensor") throw std::invalid_argument("unknown form");
  Setup setup = set_up({.tol = positive<double>(arguments[3]),
                        .leaf = positive<int>(arguments[5]),
                        .sampling = positive<double>(arguments[6])});
  const problems::Problem problem = problems::make(arguments[1], n);

  SortedKernel kernel{&problem, {}, {}};
  Apply apply;
  const double build_seconds = seconds([&] {
    apply = form == "tensor" ? build_tensor(setup, kernel, n) : build_matrix(setup, kernel);
  });

  const std::vector<Complex> f = problems::random_vector(problem.xi.size());
  std::vector<Complex> g(problem.x.size());
  double apply_seconds = std::numeric_limits<double>::infinity();
  for (int i = 0; i < kApplies; ++i) {
    apply_seconds = std::min(apply_seconds, seconds([&] { apply_unsorted(apply, kernel, f, g); }));
  }

  std::printf(R"({"build_seconds": %.4g, "bytes": %.0f, "peak_bytes": %.0f, )"
              R"("apply_seconds": %.4g, "error": %.3g})"
              "\n",
              build_seconds, stored_bytes(setup), peak_bytes(), apply_seconds,
              problems::sampled_error(problem, problems::Op::kForward, f, g));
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
