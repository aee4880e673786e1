// A few quick cases of the accuracy sweep. `./run bench accuracy` runs thousands.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "client/trial.hpp"

namespace client {
namespace {

// Small cases that have every kind, access and method between them.
constexpr std::array kQuickSeeds{0, 2, 3, 9, 15, 18, 22, 28, 30, 68, 92, 99};

class Sweep : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Random, Sweep, testing::ValuesIn(kQuickSeeds));

TEST_P(Sweep, KeepsTheContract) {
  const Trial trial = run_trial(GetParam());
  EXPECT_EQ(trial.fault(), "") << "see bench_accuracy " << GetParam() << " 1";
}

// A shared basis on clusters whose residual lies in five rows, for one far cluster. The kernel is
// read by lines, and its check is sampled.
TEST(SweepCase, WithAResidualInAFewRowsKeepsTheContract) {
  EXPECT_EQ(run_trial(1000144).fault(), "");
}

// Damped waves that have died out over a whole box, so that both of its halves have rank 0.
TEST(SweepCase, WithABoxOfRankZeroKeepsTheContract) { EXPECT_EQ(run_trial(2001288).fault(), ""); }

// Eight lines cannot give the size of a singular kernel.
TEST(SweepCase, ThatIsReadWholeByLinesGetsACompleteCheck) {
  const Trial trial = run_trial(5001460);
  EXPECT_EQ(trial.check, MIDBF_CHECK_COMPLETE);
  EXPECT_EQ(trial.fault(), "");
}

TEST(QuickSeeds, CoverEveryKind) {
  for (const problems::Family& family : problems::families()) {
    EXPECT_TRUE(std::ranges::any_of(kQuickSeeds, [&](int seed) {
      return family_of(seed).kind == family.kind;
    })) << family.kind;
  }
}

}  // namespace
}  // namespace client
