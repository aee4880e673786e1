// Kernels large enough to be fitted on a sample, and the points that no sample holds.
#include <cmath>

#include "expect.hpp"

namespace midbf::testing {
namespace {

constexpr Index kSide = 96;

bool is_point(const double* a, const Cloud& cloud, Index i) {
  return a[0] == cloud[i][0] && a[1] == cloud[i][1];
}

TEST(Sample, LeavesLittleMoreThanTheRankToReadWhole) {
  const Problem problem = problems::make("radon2d", 160);
  Usage usage;
  const Recovery result = run(*kernel_of(problem, Via::kPhase, usage), 2e-7);
  expect_met(result, problem, 2e-7);
  EXPECT_LE(result.form.phase_rank(), 12);
  EXPECT_LE(usage.entries, 2 * (12 + 6) * problem.x.size());
}

TEST(Sample, TakesInSinglePointsWithAPhaseOfTheirOwn) {
  const Problem smooth = problems::make("radon2d", kSide);
  Problem problem = smooth;
  problem.phase = [&](const double* x, const double* xi) {
    return smooth.phase(x, xi) + (is_point(x, smooth.x, 4321) ? 1e-4 * std::sin(xi[0] / 5) : 0) +
           (is_point(xi, smooth.xi, 1234) ? 1e-4 * std::cos(23 * x[1]) : 0);
  };
  expect_recovered(problem, Via::kPhase, 1e-7);
}

TEST(Sample, ExtendsRealAndComplexAmplitudesUnderAMask) {
  Problem problem = problems::make("radon2d", kSide);
  for (const Complex twist : {Complex(0.5, 0), Complex(0, 0.5)}) {
    problem.amplitude = [=](const double* x, const double* xi) {
      const double taper = x[0] < 0.1 ? 0 : std::exp(-xi[1] * xi[1] / 500);
      return Complex(0.6, 0.8) * taper / (2.0 + twist * x[1] * xi[0] / 24.0);
    };
    const LowRankForm form = expect_recovered(problem, Via::kPhase, 1e-6).form;
    EXPECT_GT(form.amplitude_rank(), 1);
    EXPECT_EQ(form.sides[kRows].scales[0], 0.0);
    EXPECT_EQ(std::ranges::all_of(form.sides[kRows].amplitude.values(),
                                  [](Complex z) { return z.imag() == 0; }),
              twist.imag() == 0);
  }
}

TEST(Sample, TakesInASinglePointWithAnAmplitudeOfItsOwn) {
  const Problem smooth = problems::make("radon2d", kSide);
  Problem problem = smooth;
  problem.amplitude = [&](const double* x, const double* xi) {
    return Complex(1 + x[0] * xi[0] / 100, is_point(x, smooth.x, 4321) ? xi[1] / 1e4 : 0);
  };
  expect_recovered(problem, Via::kPhase, 1e-6);
}

}  // namespace
}  // namespace midbf::testing
