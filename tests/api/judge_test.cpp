// The sweep's reference is right, and its judge sees the faults that it is there for.
#include "client/judge.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "problems/recurrences.hpp"

namespace client {
namespace {

TEST(Tables, HoldTheEntriesOfTheFormula) {
  const Problem problem = problems::make("fio1d", 300);
  const Table table = tabulate(problem);
  for (int64_t at = 0; at < std::ssize(table.entries); ++at) {
    ASSERT_LE(std::abs(table.entries[at] - problem.entry(at % 300, at / 300)), 1e-15);
  }
}

TEST(Tables, HoldBesselFunctions) {
  const Table table = problems::bessel_orders(problems::log_spaced(20, 1e-3, 900), 1000);
  for (int64_t at = 0; at < std::ssize(table.entries); ++at) {
    ASSERT_NEAR(table.entries[at].real(), ::jn(at / 20, table.x[at % 20][0]), 1e-14);
  }
}

// The trapezoidal rule is exact to rounding for both, as they vanish smoothly at the ends.
TEST(Tables, HoldOrthonormalFunctions) {
  using std::numbers::pi;
  const auto expect_orthonormal = [](const Table& table, const auto& weight) {
    for (const int64_t other : {0, 197, 198, 199}) {
      double sum = 0;
      for (int64_t i = 0; i < 1000; ++i) {
        sum += weight(table.x[i][0]) * table.entries[i + 1000 * other].real() *
               table.entries[i + 1000 * 199].real();
      }
      EXPECT_NEAR(sum, other == 199 ? 1 : 0, 1e-12);
    }
  };
  expect_orthonormal(problems::hermite_functions(problems::grid({{1000, -30, 30}}), 200),
                     [](double) { return 0.06; });
  expect_orthonormal(problems::associated_legendre(problems::grid({{1000, 0, pi}}), 200, 40),
                     [](double theta) { return pi / 1000 * std::sin(theta); });
}

TEST(Judge, SeesOneWrongEntryAndAWrongScale) {
  const Problem problem = problems::make("fio1d", 1000);
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-12, MIDBF_METHOD_DENSE));
  Table table = tabulate(problem);
  EXPECT_EQ(judge(table, k).fault(1e-6), "");
  table.entries[54321] += 1e-6;
  EXPECT_EQ(judge(table, k).fault(1e-6), "poor estimate");
  table.entries[54321] += 4e-4;
  EXPECT_EQ(judge(table, k).fault(1e-6), "silent miss on a special input");
  for (Complex& entry : table.entries) entry *= 1 + 2e-6;
  EXPECT_EQ(judge(table, k).fault(1e-6), "silent miss");
}

}  // namespace
}  // namespace client
