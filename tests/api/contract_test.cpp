// The tolerance is met, or the call says what was reached and why.
#include <cmath>
#include <limits>

#include "expectations.hpp"

namespace client {
namespace {

// A repeatable value in [-1, 1) that has nothing to do with those at other points.
double noise(const double* x, const double* xi) {
  const double scrambled = 1e7 * std::sin(9e4 * x[0] + 77.7 * xi[0] + 1e3 * x[0] * xi[0]);
  return 2 * (scrambled - std::rint(scrambled));
}

// Fails without a result, and with the option gives the same status and one whose error is as said.
void expect_shortfall(const Problem& problem, const Kernel& kernel, const Options& options,
                      double tolerance, midbf_cause cause) {
  const Attempt refused = try_factorize(kernel, options);
  EXPECT_EQ(refused.status, MIDBF_ERROR_TOLERANCE) << midbf_last_message();
  EXPECT_EQ(midbf_last_cause(), cause) << midbf_last_message();
  EXPECT_GT(midbf_last_error_reached(), tolerance);
  EXPECT_TRUE(message_has("error reached"));
  EXPECT_EQ(refused.result, nullptr);

  check(midbf_options_set_keep_inexact(options.get(), 1));
  const Attempt kept = try_factorize(kernel, options);
  ASSERT_EQ(kept.status, MIDBF_ERROR_TOLERANCE);
  ASSERT_NE(kept.result, nullptr);
  EXPECT_EQ(midbf_last_cause(), cause);
  EXPECT_NEAR(std::log(true_error(problem, kept.result) / error_estimate(kept.result)), 0,
              std::log(3));
}

TEST(Contract, RefusesAMeaninglessTolerance) {
  const Options options = make_options(1e-6);
  for (const double bad :
       {0.0, -1e-6, 1.0, std::nan(""), std::numeric_limits<double>::infinity()}) {
    EXPECT_EQ(midbf_options_set_tolerance(options.get(), bad), MIDBF_ERROR_ARGUMENT);
    EXPECT_TRUE(message_has("tolerance"));
  }
}

TEST(Contract, HoldsOverTheWholeRange) {
  Problem problem = problems::make("fio1d", 256);
  problem.x = problems::uniform(1, 3000, 0, 1, 1);
  problem.xi = problems::uniform(1, 2500, -100, 100, 2);
  for (const double tolerance : {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12}) {
    const Factorization k = factorize(entry_kernel(problem), make_options(tolerance));
    EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);
    expect_accurate(problem, k, tolerance);
  }
}

TEST(Contract, HoldsForSpikesAndDecayingSpectra) {
  constexpr int64_t kSide = 80;
  const Problem problem = problems::make("radon2d", kSide);
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-5));
  ASSERT_TRUE(is_butterfly(k));
  const int64_t origin = kSide * kSide / 2 + kSide / 2;
  for (const int64_t point : {origin, origin + 1, origin - kSide, origin - kSide - 1, int64_t{0},
                              kSide - 1, kSide * kSide - kSide, kSide * kSide - 1}) {
    EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, point), 1e-4) << point;
    EXPECT_LE(spike_error(problem, k, MIDBF_ADJOINT, point), 1e-4) << point;
  }
  Vector f = problems::random_vector(kSide * kSide);
  for (int64_t j = 0; j < std::ssize(f); ++j)
    f[j] *= std::exp(-std::hypot(problem.xi[j][0], problem.xi[j][1]));
  EXPECT_LE(sampled_error(problem, problems::Op::kForward, f, apply(k.get(), MIDBF_FORWARD, f)),
            1e-4);
}

TEST(Contract, HoldsForSpikesOnASingularSeam) {
  const Problem problem = problems::make("sphere-halves", 2560);
  const Options options = make_options(1e-6, MIDBF_METHOD_PER_PAIR);
  check(midbf_options_set_check(options.get(), MIDBF_CHECK_SAMPLED));
  const Factorization k = factorize(phase_kernel(problem), options);
  const double touching = std::sqrt(2560.0) / 10 * 0.07;
  int spikes = 0;
  for (int64_t j = 0; j < 2560; ++j) {
    bool on_seam = false;
    for (int64_t i = 0; i < 2560; ++i)
      on_seam |= problem.phase(problem.x[i], problem.xi[j]) < touching;
    if (!on_seam) continue;
    ++spikes;
    EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, j), 1e-5) << j;
  }
  EXPECT_GT(spikes, 30);
}

TEST(Contract, IsMeasuredAgainstTheUsersKernelAndNotTheRecoveredOne) {
  // Recovery reads too few columns to meet the odd one.
  Problem problem = problems::make("fio1d", 2048);
  problem.amplitude = [](const double* x, const double* xi) {
    return xi[0] == 333 ? 1 + 0.01 * noise(x, xi) : 1;
  };
  const Factorization k = factorize(entry_kernel(problem), make_options(1e-6));
  expect_accurate(problem, k, 1e-6);
  EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, 1024 + 333), 1e-5);
}

// Just above the size up to which the dense matrix is a way out.
constexpr int64_t kLarge = 4100;

Problem large_phase(int64_t n) {
  Problem problem = problems::make("fio1d", n);
  problem.x = problems::uniform(1, n, 0, 1, 1);
  problem.phase = [](const double* x, const double* xi) { return 1e8 + x[0] * xi[0]; };
  return problem;
}

Problem noisy(int64_t n) {
  Problem problem = problems::make("fio1d", n);
  problem.amplitude = [](const double* x, const double* xi) {
    return Complex(1 + 1e-5 * noise(x, xi), 1e-5 * noise(xi, x));
  };
  return problem;
}

TEST(Shortfall, FromRoundingInALargePhase) {
  const Problem problem = large_phase(kLarge);
  expect_shortfall(problem, phase_kernel(problem), make_options(1e-10), 1e-10,
                   MIDBF_CAUSE_ROUNDING);
}

TEST(Shortfall, FromNoise) {
  const Problem problem = noisy(kLarge);
  expect_shortfall(problem, entry_kernel(problem), make_options(1e-8), 1e-8, MIDBF_CAUSE_NOISE);
  expect_accurate(problem, factorize(entry_kernel(problem), make_options(1e-4)), 1e-4);
}

TEST(Shortfall, IsNeverThatOfASmallKernelThatRepeatsItsValues) {
  const Problem rounded = large_phase(600);
  expect_accurate(rounded, factorize(phase_kernel(rounded), make_options(1e-10)), 1e-10);
  expect_accurate(rounded, factorize(lines_kernel(rounded), make_options(1e-10)), 1e-10);
  const Problem problem = noisy(1100);
  BlackBox box{problem};
  for (const Kernel& kernel : {entry_kernel(problem), matvec_kernel(box)}) {
    expect_accurate(problem, factorize(kernel, make_options(1e-8)), 1e-8);
  }
}

TEST(Shortfall, FromValuesThatChangeIsNamedSo) {
  Problem problem = problems::make("fio1d", 300);
  double calls = 0;
  problem.amplitude = [&](const double*, const double*) {
    return 1 + 1e-4 * std::sin(std::pow(++calls, 2));
  };
  EXPECT_EQ(try_factorize(entry_kernel(problem), make_options(1e-8)).status, MIDBF_ERROR_TOLERANCE);
  EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_NOISE);
  EXPECT_TRUE(message_has("other values at every call"));
}

// The estimate can be well below the error of one input, so an estimate just within the tolerance
// is no success. A rank limit keeps the error where it is.
TEST(Shortfall, IsReportedUnlessTheChecksOwnAimIsMet) {
  Problem problem = problems::make("fio1d", 512);
  problem.phase = [](const double* x, const double* xi) {
    return x[0] * xi[0] + 1e-4 * std::sin(9 * x[0]) * std::cos(xi[0] / 40);
  };
  const auto attempt = [&](double tolerance) {
    const Options options = make_options(tolerance, MIDBF_METHOD_DIRECT);
    check(midbf_options_set_keep_inexact(options.get(), 1));
    check(midbf_options_set_phase_rank(options.get(), 1));
    return try_factorize(phase_kernel(problem), options);
  };
  const double error = error_estimate(attempt(1e-6).result);
  const Attempt close = attempt(error / 0.85);
  EXPECT_LT(error_estimate(close.result), 0.95 * error / 0.85);
  EXPECT_EQ(close.status, MIDBF_ERROR_TOLERANCE);
  EXPECT_GT(midbf_last_error_reached(), error / 0.85);
  EXPECT_EQ(attempt(2 * error).status, MIDBF_SUCCESS);
}

TEST(Shortfall, FromARankLimit) {
  const Problem problem = problems::make("fio1d", 2048);
  const Options options = make_options(1e-9, MIDBF_METHOD_PER_PAIR);
  check(midbf_options_set_basis_rank(options.get(), 6, 1));
  check(midbf_options_set_leaf_size(options.get(), 8));
  expect_shortfall(problem, entry_kernel(problem), options, 1e-9, MIDBF_CAUSE_RANK_LIMIT);
}

Problem incompressible(int64_t n) {
  Problem problem = problems::make("fio1d", n);
  problem.phase = noise;
  return problem;
}

TEST(Incompressible, GetsTheDenseMatrix) {
  const Problem problem = incompressible(700);
  BlackBox box{problem};
  for (const Kernel& kernel : {entry_kernel(problem), phase_kernel(problem), matvec_kernel(box)}) {
    const Factorization k = factorize(kernel, make_options(1e-9));
    EXPECT_EQ(method(k), MIDBF_METHOD_DENSE);
    expect_accurate(problem, k, 1e-9);
  }
}

TEST(Incompressible, IsRefusedEarlyIfThatDoesNotFit) {
  Problem problem = incompressible(16384);
  int64_t entries = 0;
  problem.amplitude = [&](const double*, const double*) { return ++entries > 0 ? 1 : 0; };
  const Options options = make_options(1e-9);
  check(midbf_options_set_memory_limit(options.get(), 500'000'000));
  EXPECT_EQ(try_factorize(entry_kernel(problem), options).status, MIDBF_ERROR_MEMORY);
  EXPECT_TRUE(message_has("bytes"));
  EXPECT_LT(entries, 16384 * 16384 / 10);
}

TEST(Incompressible, FromMatvecsIsRefusedAfterABoundedNumberOfCalls) {
  const Problem problem = incompressible(kLarge);
  BlackBox box{problem};
  EXPECT_EQ(try_factorize(matvec_kernel(box), make_options(1e-6)).status, MIDBF_ERROR_RECOVERY);
  EXPECT_NE(midbf_last_cause(), MIDBF_CAUSE_NONE);
  EXPECT_LT(box.applications, 500);
}

TEST(Undersampled, IsFactorizedStraightFromEntries) {
  Problem problem = problems::make("fio1d", kLarge);
  problem.x = problems::uniform(1, kLarge, 0, 1, 1);
  problem.xi = problems::uniform(1, kLarge, -8000, 8000, 2);
  const Factorization k = factorize(entry_kernel(problem), make_options(1e-5));
  EXPECT_TRUE(is_butterfly(k));
  expect_accurate(problem, k, 1e-5);
}

TEST(PaperSettings, AreHonoured) {
  const Problem problem = problems::make("radon2d-unit", 64);
  for (const int adaptive : {1, 0}) {
    const Options options = make_options(1e-4, MIDBF_METHOD_PER_PAIR);
    check(midbf_options_set_basis_rank(options.get(), 30, adaptive));
    check(midbf_options_set_basis_oversampling(options.get(), 5));
    check(midbf_options_set_sampling(options.get(), MIDBF_SAMPLING_MOCK_CHEBYSHEV));
    check(midbf_options_set_leaf_size(options.get(), 64));
    const Factorization k = factorize(entry_kernel(problem), options);
    EXPECT_EQ(method(k), MIDBF_METHOD_PER_PAIR);
    EXPECT_EQ(statistic(k, MIDBF_STATISTIC_BASIS_RANK) == 30, adaptive == 0);
    EXPECT_LE(statistic(k, MIDBF_STATISTIC_BASIS_RANK), 30);
    expect_accurate(problem, k, 1e-4);
  }
}

}  // namespace
}  // namespace client
