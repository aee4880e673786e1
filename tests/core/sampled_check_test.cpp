// What the sampled check costs and what it finds, on a product whose error is known.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "operator/check.hpp"

namespace midbf {
namespace {

constexpr Index kFourierSide = 700;
constexpr double kCheckedTolerance = 1e-6;

// The Fourier matrix, with each entry off by size(i, j) tolerances in a random direction.
class Spoilt {
 public:
  explicit Spoilt(const std::function<double(Index, Index)>& size)
      : matrix_(kFourierSide, kFourierSide) {
    Matrix<double> x(1, kFourierSide);
    Matrix<double> xi(1, kFourierSide);
    for (Index i = 0; i < kFourierSide; ++i) {
      xi(0, i) = static_cast<double>(i);
      x(0, i) = xi(0, i) / kFourierSide;
    }
    kernel_ =
        make_factor_kernel({std::make_shared<Points>(x), std::make_shared<Points>(xi)}, x, xi);
    Random random(1);
    for (Index j = 0; j < kFourierSide; ++j) {
      for (Index i = 0; i < kFourierSide; ++i) {
        matrix_(i, j) = std::polar(1.0, kTwoPi * x(0, i) * xi(0, j)) +
                        kCheckedTolerance * size(i, j) * random.unit();
      }
    }
  }

  Measurement check(Index seed) {
    Options options;
    options.tolerance = kCheckedTolerance;
    options.threads = 1;
    Context context(options);
    applies = 0;
    const auto fast = [&](Side side, View<const Complex> input, View<Complex> output) {
      applies += input.columns;
      gemm<Complex>(side == kColumns ? Op::kNone : Op::kTranspose, matrix_, Op::kNone, input,
                    output);
    };
    const Leads leads{.form = kernel_->form().get(),
                      .effective_rank = kLargestEffectiveRank,
                      .aim = aim_of(kCheckedTolerance, kLargestEffectiveRank)};
    return sampled_check(*kernel_, fast, leads, Random(seed), context);
  }

  Index applies = 0;

 private:
  Matrix<Complex> matrix_;
  SharedKernel kernel_;
};

TEST(SampledCheck, MeasuresAnEvenErrorWithThreeApplies) {
  Spoilt product([](Index, Index) { return 0.4; });
  for (Index seed = 0; seed < 5; ++seed) {
    EXPECT_NEAR(product.check(seed).error / kCheckedTolerance, 0.4, 0.05);
    EXPECT_EQ(product.applies, 3);
  }
}

TEST(SampledCheck, FindsOneBadRowOrColumn) {
  for (const Side side : kSides) {
    Spoilt product([=](Index i, Index j) { return (side == kRows ? i : j) == 321 ? 10 : 0.2; });
    for (Index seed = 0; seed < 10; ++seed) {
      const Measurement measured = product.check(seed);
      EXPECT_NEAR(measured.spike / kCheckedTolerance, 10, 1e-3);
      EXPECT_EQ(measured.suspects[side].front(), 321);
    }
  }
}

TEST(SampledCheck, WeighsASmallBadBlockRightly) {
  Spoilt product([](Index i, Index j) { return i / 35 == 3 && j / 35 == 11 ? 20 : 0.1; });
  for (Index seed = 0; seed < 10; ++seed) {
    EXPECT_NEAR(product.check(seed).error / kCheckedTolerance, 1, 0.3);
  }
}

}  // namespace
}  // namespace midbf
