// A few quick cases of the accuracy sweep. `./run bench accuracy` runs thousands.
#include <gtest/gtest.h>

#include "client/trial.hpp"

namespace client {
namespace {

class Sweep : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Random, Sweep, testing::Range(0, 12));

TEST_P(Sweep, KeepsTheContract) {
  const Trial trial = run_trial(GetParam());
  EXPECT_EQ(trial.fault(), "") << "see bench_accuracy " << GetParam() << " 1";
}

}  // namespace
}  // namespace client
