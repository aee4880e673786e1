// Amplitudes, from a callback and from the kernel's values.
#include <cmath>
#include <numbers>

#include "expect.hpp"

namespace midbf::testing {
namespace {

constexpr std::array kAccesses{Via::kPhase, Via::kEntries, Via::kAdjoint};

Problem radon_with(problems::Amplitude amplitude) {
  Problem problem = problems::make("radon2d", 48);
  problem.amplitude = std::move(amplitude);
  return problem;
}

bool has_real_factors(const LowRankForm& form) {
  return std::ranges::all_of(form.sides, [](const Factors& factors) {
    return std::ranges::all_of(factors.amplitude.values(), [](Complex z) { return z.imag() == 0; });
  });
}

TEST(Amplitude, OneOverDistanceGetsRealFactors) {
  Problem problem = problems::make("helmholtz", 2560);
  problem.amplitude = [](const double* x, const double* xi) {
    return Complex(0, 1) / std::hypot(x[0] - xi[0], x[1] - xi[1], x[2] - xi[2]);
  };
  for (const Via via : kAccesses) {
    const LowRankForm form = expect_recovered(problem, via, 1e-4).form;
    EXPECT_GT(form.amplitude_rank(), 1);
    EXPECT_LT(form.amplitude_rank(), 45);
    EXPECT_TRUE(has_real_factors(form));
  }
}

TEST(Amplitude, MayBeComplex) {
  const Problem problem = radon_with([](const double* x, const double* xi) {
    return Complex(1 + x[0] * xi[0] / 100, x[1] * xi[1] / 60);
  });
  EXPECT_EQ(expect_recovered(problem, Via::kPhase, 1e-8).form.amplitude_rank(), 3);
  expect_recovered(problem, Via::kLines, 1e-8);
  expect_recovered(problem, Via::kAdjoint, 1e-8);
}

TEST(Amplitude, SeparableTapersThatReachZeroGoIntoTheScales) {
  const Problem problem = radon_with([](const double* x, const double* xi) {
    const double window = std::sin(std::numbers::pi * x[0]) * std::cos(3 * x[1]);
    return window * std::hypot(xi[0], xi[1]) * std::exp(-0.1 * xi[0] * xi[0]) *
           std::polar(1.0, xi[1] * xi[1]);
  });
  for (const Via via : kAccesses) {
    const LowRankForm form = expect_recovered(problem, via, 1e-7).form;
    EXPECT_EQ(form.amplitude_rank(), 0);
    EXPECT_LE(form.phase_rank(), 13);
  }
}

TEST(Amplitude, MasksGiveExactZerosEvenAtTheCentre) {
  const Problem problem = radon_with([](const double* x, const double* xi) {
    const bool masked = std::abs(x[0] - 0.5) < 0.1 || std::hypot(xi[0], xi[1]) < 5 ||
                        std::sin(37 * xi[0] + 101 * xi[1] * xi[1]) > 0;
    return masked ? 0 : 1 + x[0] * xi[0] / 50;
  });
  for (const Via via : kAccesses) {
    const LowRankForm form = expect_recovered(problem, via, 1e-7).form;
    EXPECT_EQ(form.amplitude_rank(), 2);
    EXPECT_EQ(form.sides[kRows].scales[24 * 48], 0.0);
    EXPECT_EQ(form.sides[kColumns].scales[24 * 48 + 24], 0.0);
  }
}

TEST(Amplitude, MayLeaveOneEntryOrNone) {
  for (const double value : {0.0, 3.0}) {
    Problem problem = problems::make("fio1d", 400);
    problem.amplitude = [=](const double* x, const double* xi) {
      return x[0] == 0.25 && xi[0] == 7 ? value : 0;
    };
    for (const Via via : kAccesses) {
      const Recovery result = run(problem, via, 1e-8);
      EXPECT_EQ(result.cause, Cause::kNone);
      EXPECT_LT(std::abs(entry(result.form, 100, 207) - problem.entry(100, 207)), 1e-7);
      EXPECT_EQ(entry(result.form, 100, 208), 0.0);
      EXPECT_EQ(entry(result.form, 3, 207), 0.0);
    }
  }
}

TEST(Amplitude, MayChangeSign) {
  const Problem problem = radon_with(
      [](const double* x, const double* xi) { return std::cos(2.1 * x[0] + xi[1] / 17 + 0.3); });
  for (const Via via : kAccesses) {
    const LowRankForm form = expect_recovered(problem, via, 1e-6).form;
    EXPECT_EQ(form.amplitude_rank(), 2);
    EXPECT_TRUE(has_real_factors(form));
  }
}

TEST(Amplitude, MayBeOfAnySize) {
  for (const double size : {1e-150, 1e150}) {
    const Problem plain =
        radon_with([](const double* x, const double* xi) { return 2 + x[0] * xi[0] / 50; });
    const Problem problem = radon_with(
        [&](const double* x, const double* xi) { return size * plain.amplitude(x, xi); });
    for (const Via via : kAccesses) {
      Recovery result = run(problem, via, 1e-7);
      for (Complex& scale : result.form.sides[kRows].scales) scale /= size;
      expect_met(result, plain, 1e-7);
    }
  }
}

}  // namespace
}  // namespace midbf::testing
