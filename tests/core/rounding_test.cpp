#include "linalg/rounding.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/random.hpp"

namespace midbf {
namespace {

struct Rounded {
  double reported;
  double actual;
  double plain;  // the error of rounding each entry by itself
};

// Rounds random weights for 20 waves whose phases differ by up to `spread` radians.
Rounded round_weights(double spread) {
  Random random(3);
  Matrix<double> skeleton(20, 30);
  for (Index j = 0; j < skeleton.columns(); ++j) {
    const double shift = 6 * random.uniform();
    const double rate = spread * random.uniform() / 20;
    for (Index i = 0; i < 20; ++i) skeleton(i, j) = std::cos(shift + rate * static_cast<double>(i));
  }
  Matrix<double> exact(20, 200);
  for (double& value : exact.values()) value = random.uniform() - 0.5;
  Matrix<double> rounded = exact;
  const double reported = round_to_single(skeleton, rounded);
  for (const double value : rounded.values()) EXPECT_EQ(value, static_cast<float>(value));

  double actual = 0;
  double plain = 0;
  for (Index c = 0; c < exact.columns(); ++c) {
    for (Index j = 0; j < skeleton.columns(); ++j) {
      double change = 0;
      double plain_change = 0;
      for (Index i = 0; i < 20; ++i) {
        change += (rounded(i, c) - exact(i, c)) * skeleton(i, j);
        plain_change += (static_cast<float>(exact(i, c)) - exact(i, c)) * skeleton(i, j);
      }
      actual += change * change / (200 * 30);
      plain += plain_change * plain_change / (200 * 30);
    }
  }
  return {reported, std::sqrt(actual), std::sqrt(plain)};
}

TEST(Rounding, CancelsMostErrorsWhereTheSkeletonIsNearlyDependent) {
  const Rounded result = round_weights(0.3);
  EXPECT_LT(result.actual, result.plain / 3);
  EXPECT_NEAR(result.reported, result.actual, 1e-6 * result.actual);
}

TEST(Rounding, DoesNoHarmWhereItIsNot) {
  const Rounded result = round_weights(60);
  EXPECT_LT(result.actual, result.plain);
  EXPECT_NEAR(result.reported, result.actual, 1e-6 * result.actual);
}

TEST(Rounding, OfSamplesThatAreZeroIsPlain) {
  Matrix<double> matrix(3, 2);
  matrix(1, 1) = 0.1;
  EXPECT_EQ(round_to_single(Matrix<double>(3, 4), matrix), 0);
  EXPECT_EQ(matrix(1, 1), 0.1F);
}

}  // namespace
}  // namespace midbf
