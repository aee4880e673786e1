// The rate of the GEMMs inside a real apply, beside that of BLAS. The linker sends the library's
// calls of its double-precision GEMM through a stopwatch here.
#include <string>

#include "linalg/blas.hpp"
#include "pipeline/factorization.hpp"
#include "record.hpp"
#include "recovery/harness.hpp"
#include "simd/product.hpp"

namespace midbf {
namespace {

struct Tally {
  double seconds = 0;
  double flops = 0;
};
Tally tally;

}  // namespace

void untimed_product(const simd::Product<double>& product,
                     const simd::Upcoming& upcoming) asm("__real_" MIDBF_GEMM_SYMBOL);
void timed_product(const simd::Product<double>& product,
                   const simd::Upcoming& upcoming) asm("__wrap_" MIDBF_GEMM_SYMBOL);

void timed_product(const simd::Product<double>& product, const simd::Upcoming& upcoming) {
  tally.seconds += bench::timed([&] { untimed_product(product, upcoming); });
  tally.flops += 2 * static_cast<double>(product.rows * product.inner * product.width);
}

namespace {

void measure_gemm(const std::string& name, Index n, double tolerance) {
  constexpr Index kSize = 1536;
  constexpr int kRounds = 15;
  const testing::Problem problem = problems::make(name, n);
  testing::Usage usage;
  Options options;
  options.tolerance = tolerance;
  Context context(options);
  const Sum sum = factorize(*testing::kernel_of(problem, testing::Via::kPhase, usage), context)
                      .factorization.sum;
  const auto workspace = sum.workspace(1, 1);

  Random random(1);
  Matrix<Complex> f(sum.shape[kColumns], 1);
  Matrix<Complex> g(sum.shape[kRows], 1);
  Matrix<double> a(kSize, kSize);
  Matrix<double> c(kSize, kSize);
  for (Complex& value : f.values()) value = random.unit();
  for (double& value : a.values()) value = random.uniform();

  for (int round = 0; round < kRounds; ++round) {
    const double blas = bench::timed([&] { gemm<double>(Op::kNone, a, Op::kNone, a, c); });
    tally = {};
    const double apply = bench::timed([&] { workspace->apply(Operation::kForward, f, g, [] {}); });
    bench::Record()
        .add("blas", 2.0 * kSize * kSize * kSize / blas)
        .add("gemm", tally.flops / tally.seconds)
        .add("whole", tally.flops / apply)
        .print();
  }
}

}  // namespace
}  // namespace midbf

int main(int argc, char** argv) {
  return bench::run(argc == 4, "bench_gemm PROBLEM N TOLERANCE",
                    [&] { midbf::measure_gemm(argv[1], std::stoll(argv[2]), std::stod(argv[3])); });
}
