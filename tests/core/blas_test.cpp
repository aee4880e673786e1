// OpenBLAS under more threads than it was built for.
#include "linalg/blas.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <thread>

namespace midbf {
namespace {

// Each product outlasts a time slice, so that threads pile up inside even on two cores.
TEST(Blas, HundredsOfThreadsWaitTheirTurnInSilence) {
  constexpr int kThreads = 300;
  Matrix<double> a(4000, 160);
  std::ranges::fill(a.values(), 1.0);
  const SerialBlas serial;
  std::latch start(kThreads);
  std::atomic<int> correct = 0;
  testing::internal::CaptureStderr();
  std::vector<std::thread> threads(kThreads);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      Matrix<double> c(a.columns(), a.columns());
      start.arrive_and_wait();
      gemm<double>(Op::kTranspose, a, Op::kNone, a, c);
      correct += std::ranges::count(c.values(), 4000.0) == c.size();
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_EQ(correct, kThreads);
}

}  // namespace
}  // namespace midbf
