#include "linalg/randomized_svd.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/turns.hpp"

namespace midbf {
namespace {

template <class T>
struct Sampled {
  Svd<T> parts;
  double error = 0;  // in the Frobenius norm
  Index lines = 0;
};

template <class T>
Sampled<T> sample_svd(const Matrix<T>& a, Index rank, std::uint64_t seed) {
  Random random(seed);
  Sampled<T> result;
  const auto lines = [&](Side side, Indices indices) {
    result.lines += std::ssize(indices);
    return side == kColumns ? select_columns(a.view(), indices)
                            : transposed(select_rows(a.view(), indices).view());
  };
  const std::vector<Index> rows = random.distinct(2 * rank, a.rows());
  const std::vector<Index> columns = random.distinct(2 * rank, a.columns());
  result.parts = randomized_svd<T>(lines, {rows, columns}, rank, random);
  const auto& [left, values, right] = result.parts;
  for (Index j = 0; j < a.columns(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      T rest = a(i, j);
      for (Index k = 0; k < std::ssize(values); ++k) rest -= left(i, k) * values[k] * right(j, k);
      result.error += std::norm(rest);
    }
  }
  result.error = std::sqrt(result.error);
  return result;
}

// Orthogonal waves of known sizes.
Matrix<Complex> three_waves(Index m, Index n) {
  Matrix<Complex> a(m, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < m; ++i) {
      for (int k = 1; k <= 3; ++k) a(i, j) += cis(7.0 * k * i / m + 3.0 * k * j / n) / (1.0 * k);
    }
  }
  return a;
}

TEST(RandomizedSvd, IsExactAtOrAboveTheRankFromFewLines) {
  const Matrix<Complex> a = three_waves(200, 128);
  for (const Index rank : {3, 10}) {
    const Sampled<Complex> result = sample_svd(a, rank, 1);
    EXPECT_LT(result.error, 1e-10);
    EXPECT_LE(result.lines, 8 * rank);
    for (int k = 0; k < 3; ++k) EXPECT_NEAR(result.parts.values[k], 160.0 / (k + 1), 1e-10);
  }
}

TEST(RandomizedSvd, IsNearTheBestOfItsRank) {
  Matrix<double> a(150, 120);
  for (Index j = 0; j < a.columns(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) a(i, j) = std::cos(12.0 * i * j / a.size());
  }
  const std::vector<double> exact = svd(a).values;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const Index rank : {6, 8}) EXPECT_LT(sample_svd(a, rank, seed).error, 30 * exact[rank]);
  }
}

TEST(RandomizedSvd, TakesZeroAndTinyMatrices) {
  EXPECT_EQ(sample_svd(Matrix<double>(20, 30), 4, 1).error, 0);
  EXPECT_LT(sample_svd(three_waves(2, 9), 5, 1).error, 1e-13);
}

}  // namespace
}  // namespace midbf
