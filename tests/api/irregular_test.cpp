// Kernels with edges, outliers and wide ranges of magnitude keep the contract, on both sides of the
// size at which the default check stops being complete.
#include "problems/irregular.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "client/judge.hpp"
#include "problems/recurrences.hpp"

namespace client {
namespace {

constexpr int64_t kAboveLimit = 4200;  // points a side, for just over 2^24 entries

struct Asked {
  double tolerance = 1e-6;
  midbf_method method = MIDBF_METHOD_AUTO;
  midbf_check check = MIDBF_CHECK_AUTO;
  uint64_t seed = 0;
};

// Throws if the build is refused.
Factorization expect_contract(ServedTable& server, Access access, const Asked& asked = {}) {
  const Options options = make_options(asked.tolerance, asked.method);
  check(midbf_options_set_check(options.get(), asked.check));
  check(midbf_options_set_seed(options.get(), asked.seed));
  Factorization k = factorize(server.kernel(access), options);
  const Verdict verdict = judge(server.table, k);
  EXPECT_EQ(verdict.fault(asked.tolerance), "")
      << "tolerance " << asked.tolerance << ", seed " << asked.seed << ", method " << method(k)
      << ": estimate " << verdict.estimate << ", mean " << verdict.mean << ", random input "
      << verdict.random << ", special input " << verdict.special;
  return k;
}

Factorization expect_contract(const Table& table, Access access, const Asked& asked = {}) {
  ServedTable server{table};
  return expect_contract(server, access, asked);
}

// With only samples to go by, the bases themselves must find the faint and the odd points.
void expect_sampled_per_pair(const Table& table, Access access, double tolerance) {
  for (const uint64_t seed : {0, 1, 2}) {
    const Factorization k = expect_contract(
        table, access, {tolerance, MIDBF_METHOD_PER_PAIR, MIDBF_CHECK_SAMPLED, seed});
    EXPECT_EQ(method(k), MIDBF_METHOD_PER_PAIR);
    EXPECT_EQ(check_of(k), MIDBF_CHECK_SAMPLED);
  }
}

// A default build should cost no more than a few dense ones.
void expect_modest_cost(const Table& table, Access access) {
  ServedTable server{table};
  const Factorization k = expect_contract(server, access);
  const int64_t entries = std::ssize(table.entries);
  EXPECT_LE(server.served, 5 * entries);
  EXPECT_LE(statistic(k, MIDBF_STATISTIC_BYTES), 17 * entries);
}

// Each kernel has a small size of its own.
class Irregular : public testing::TestWithParam<bool> {
 protected:
  static int64_t points(int64_t small) { return GetParam() ? kAboveLimit : small; }

  // For a flaw that no sample need see.
  static Asked reading_everything() {
    return {.check = GetParam() ? MIDBF_CHECK_COMPLETE : MIDBF_CHECK_AUTO};
  }
};
INSTANTIATE_TEST_SUITE_P(Sizes, Irregular, testing::Bool(),
                         [](const auto& size) { return size.param ? "Large" : "Small"; });

Table legendre_of_order_400(int64_t n) {
  return problems::associated_legendre(problems::gauss_angles(n), n, 400);
}

// A field 60 wavelengths wide and 10 deep.
Table evanescent_field(int64_t n) {
  return tabulate(problems::angular_spectrum(problems::grid({{n / 20, -30, 30}, {20, 0, 10}}),
                                             problems::grid({{n, -1.5, 1.5}})));
}

Table damped_over_six_decades(int64_t n) {
  const problems::Cloud points = problems::log_spaced(n, 1e-3, 1e3);
  return tabulate(problems::damped_oscillations(points, points, 20));
}

TEST_P(Irregular, ASlantedMuteGetsACompleteCheck) {
  const Table table = tabulate(problems::slanted_mute(points(2000)));
  EXPECT_EQ(check_of(expect_contract(table, Access::kPhase)), MIDBF_CHECK_COMPLETE);
}

TEST_P(Irregular, AZeroDiagonalGetsACompleteCheck) {
  const Table table = tabulate(problems::zero_diagonal(points(3000)));
  EXPECT_EQ(check_of(expect_contract(table, Access::kEntries)), MIDBF_CHECK_COMPLETE);
}

TEST_P(Irregular, OneSensorLosesABand) {
  const Table table = tabulate(problems::deaf_sensor(points(4000)));
  EXPECT_EQ(check_of(expect_contract(table, Access::kPhase, reading_everything())),
            MIDBF_CHECK_COMPLETE);
}

TEST_P(Irregular, ASmallLens) {
  const Table table = tabulate(problems::small_lens(GetParam() ? 6000 : 2000));
  EXPECT_EQ(check_of(expect_contract(table, Access::kPhase, reading_everything())),
            MIDBF_CHECK_COMPLETE);
}

TEST_P(Irregular, TheIdentity) {
  expect_contract(tabulate(problems::identity(points(2304))), Access::kEntries);
}

TEST_P(Irregular, AssociatedLegendreFunctions) {
  const Table table = legendre_of_order_400(points(2000));
  for (const double tolerance : {1e-9, 1e-6}) expect_contract(table, Access::kEntries, {tolerance});
}

TEST_P(Irregular, EvanescentWaves) {
  const Table table = evanescent_field(points(2400));
  for (const Asked& asked : {Asked{1e-6}, Asked{1e-3}, Asked{.tolerance = 1e-3, .seed = 2}}) {
    expect_contract(table, Access::kPhase, asked);
  }
}

TEST_P(Irregular, ANarrowBeamIsCheap) {
  expect_modest_cost(tabulate(problems::narrow_beam(points(2000))), Access::kPhase);
}

TEST_P(Irregular, DampedOscillationsOverSixDecadesAreCheap) {
  expect_modest_cost(damped_over_six_decades(points(2000)), Access::kEntries);
}

TEST_P(Irregular, APhaseThatIsLargeOnlyWhereTheKernelHasFadedLimitsNoTolerance) {
  const Factorization k =
      expect_contract(damped_over_six_decades(points(2000)), Access::kPhase, {.tolerance = 3e-11});
  if (GetParam()) {
    EXPECT_NE(method(k), MIDBF_METHOD_DENSE);
  }
}

TEST_P(Irregular, AWrappedPhaseCostsWhatItsEntriesDo) {
  const Table table = tabulate(problems::scattered_fourier(points(3000)));
  ServedTable wrapped{table, true};
  const Factorization k = expect_contract(wrapped, Access::kPhase);
  const Factorization lean = expect_contract(table, Access::kEntries);
  EXPECT_LE(statistic(k, MIDBF_STATISTIC_BYTES), 3 * statistic(lean, MIDBF_STATISTIC_BYTES));
  EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);
  EXPECT_LE(wrapped.served, 2 * std::ssize(table.entries));
}

// In log x this is a Fourier kernel, so on a tree that suits its points it has the same ranks.
TEST_P(Irregular, AMellinKernelGetsAButterflyOfSmallRank) {
  Problem problem = problems::mellin(points(3000));
  const Factorization k = expect_contract(tabulate(problem), Access::kPhase);
  EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);

  for (double& x : problem.x.coordinates) x = std::log(x);
  problem.phase = [](const double* x, const double* xi) { return x[0] * xi[0]; };
  const Options options = make_options(1e-6, MIDBF_METHOD_SHARED);
  check(midbf_options_set_check(options.get(), MIDBF_CHECK_SAMPLED));
  const Factorization fourier = factorize(phase_kernel(problem), options);
  for (const midbf_statistic which : {MIDBF_STATISTIC_BASIS_RANK, MIDBF_STATISTIC_GEMM_FLOPS}) {
    EXPECT_LE(statistic(k, which), 2 * statistic(fourier, which)) << "statistic " << which;
  }
}

TEST(SampledPerPair, AssociatedLegendreFunctions) {
  const Table table = legendre_of_order_400(2000);
  for (const double tolerance : {1e-9, 1e-6}) {
    expect_sampled_per_pair(table, Access::kEntries, tolerance);
  }
}

TEST(SampledPerPair, EvanescentWaves) {
  const Table table = evanescent_field(2400);
  for (const double tolerance : {1e-6, 1e-3}) {
    expect_sampled_per_pair(table, Access::kPhase, tolerance);
  }
}

TEST(SampledPerPair, DampedOscillationsOverSixDecades) {
  expect_sampled_per_pair(damped_over_six_decades(2000), Access::kEntries, 1e-6);
}

}  // namespace
}  // namespace client
