#include "linalg/id.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "base/random.hpp"

namespace midbf {
namespace {

template <class T>
T from_angle(double angle) {
  if constexpr (std::is_same_v<T, double>) {
    return std::cos(angle);
  } else {
    return std::polar(1.0, angle);
  }
}

// Its singular values decay quickly after the first `bandwidth` / pi or so.
template <class T>
Matrix<T> waves(Index rows, Index columns, double bandwidth) {
  Random random(rows * columns);
  Matrix<T> a(rows, columns);
  for (Index j = 0; j < columns; ++j) {
    const double frequency = bandwidth * random.uniform();
    const double shift = 6 * random.uniform();
    for (Index i = 0; i < rows; ++i) a(i, j) = from_angle<T>(frequency * i / rows + shift);
  }
  return a;
}

template <class T>
double residual(const Matrix<T>& a, const Interpolation<T>& id) {
  double sum = 0;
  for (Index c = 0; c < a.columns(); ++c) {
    for (Index j = 0; j < id.matrix.columns(); ++j) {
      T rest = a(id.order[id.rank() + j], c);
      for (Index i = 0; i < id.rank(); ++i) rest -= id.matrix(i, j) * a(id.order[i], c);
      sum += std::norm(rest);
    }
  }
  return std::sqrt(sum / a.size());
}

// With a small one the real ID takes another algorithm.
constexpr std::array<Index, 2> kExpectedRanks{0, 20};

template <class T>
class Id : public testing::Test {};
using Scalars = testing::Types<double, Complex>;
TYPED_TEST_SUITE(Id, Scalars);

TYPED_TEST(Id, MeetsEveryToleranceWithoutWaste) {
  const auto a = waves<TypeParam>(150, 400, 60);
  for (const double error : {1e-2, 1e-5, 6e-8, 1e-8, 2e-11, 1e-13}) {
    for (const Index expected : kExpectedRanks) {
      const auto id = row_id<TypeParam>(a, {.error = error, .expected = expected});
      EXPECT_LT(residual(a, id), 1.2 * error);
      EXPECT_GT(residual(a, row_id<TypeParam>(a, {error, id.rank() - 2, expected})), error);
      EXPECT_LT(id.rank(), 50);
    }
  }
}

TYPED_TEST(Id, IsExactOnOneLineAtFullRankAndAboveIt) {
  for (const auto& [rows, columns] : {std::pair{1, 9}, {9, 1}, {7, 30}, {30, 7}}) {
    const auto a = waves<TypeParam>(rows, columns, 1e3);
    for (const double error : {1e-6, 1e-9, 0.0}) {
      for (const Index expected : kExpectedRanks) {
        const auto id = row_id<TypeParam>(a, {error, 1000, expected});
        EXPECT_EQ(id.rank(), std::min(rows, columns));
        EXPECT_LT(residual(a, id), 1e-13);
      }
    }
  }
}

TYPED_TEST(Id, OfZerosHasRankZero) {
  const auto id = row_id<TypeParam>(Matrix<TypeParam>(5, 8), {0});
  EXPECT_EQ(id.rank(), 0);
  EXPECT_EQ(id.order.size(), 5U);
}

}  // namespace
}  // namespace midbf
