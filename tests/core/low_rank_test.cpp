#include "linalg/low_rank.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/random.hpp"
#include "geometry/box_bounds.hpp"
#include "kernel/callbacks.hpp"
#include "linalg/blas.hpp"
#include "linalg/id.hpp"
#include "linalg/svd.hpp"
#include "partition/cross.hpp"

namespace midbf {
namespace {

Complex far_wave(Index i, Index j) {
  const double r = std::hypot(0.01 * static_cast<double>(i - j), 2);
  return std::polar(2 / r, 6 * r);
}

Matrix<Complex> far_block(Index rows, Index columns) {
  Matrix<Complex> block(rows, columns);
  for (Index k = 0; k < block.size(); ++k) block.data()[k] = far_wave(k % rows, k / rows);
  return block;
}

double squares_left(Matrix<Complex> block, const Terms& terms) {
  gemm<Complex>(Op::kNone, terms[0], Op::kTranspose, terms[1], block, -1, 1);
  return squared_norm(block.view());
}

TEST(LowRankTerms, MeetTheErrorWithNearlyTheRankOfTheSvd) {
  const Matrix<Complex> block = far_block(150, 110);
  const std::vector<double> values = svd(block).values;
  for (const double error : {1e-2, 1e-7, 1e-12}) {
    const double allowed = error * error * squared_norm(block.view());
    const Elimination found = eliminate(block, allowed / 100, 110);
    EXPECT_NEAR(squares_left(block, found.terms), found.rest, allowed / 100);
    const Terms terms = recompress(found.terms, allowed);
    EXPECT_LE(squares_left(block, terms), 1.25 * allowed) << error;
    const auto needed = std::ranges::count_if(values, [&](double s) { return s * s > allowed; });
    EXPECT_LE(terms[0].columns(), needed + 2) << error;
  }
}

TEST(LowRankTerms, StopAtTheLimitAndAtZero) {
  EXPECT_EQ(eliminate(far_block(40, 30), 0, 5).pivots.size(), 5);
  const Elimination none = eliminate(Matrix<Complex>(7, 9), 0, 5);
  EXPECT_EQ(recompress(none.terms, 0)[1].columns(), 0);
}

// The kernel is `far_wave`, but for a triangle of that many points a side in one corner.
std::optional<double> cross_error(Index clipped, double error) {
  constexpr Index kSide = 600;
  Matrix<double> x(1, kSide);
  for (Index i = 0; i < kSide; ++i) x(0, i) = static_cast<double>(i);
  const auto points = std::make_shared<const Points>(View<const double>(x));
  const SharedKernel kernel =
      make_entry_kernel({points, points}, [&](Indices rows, Indices columns, Complex* out) {
        for (const Index j : columns) {
          for (const Index i : rows) *out++ = far_wave(i, j) * (i + j < clipped ? 0.9 : 1);
        }
      });
  Context context(Options{});
  const Tracts tracts(*kernel, context);
  const auto at_once = [](FunctionRef<void()> step) { step(); };
  const double allowed = error * error * kSide * kSide;
  const std::optional<Terms> terms = fit_cross(tracts, {}, allowed, 100, at_once);
  if (!terms) return std::nullopt;
  const std::vector<Index> all = all_indices(kSide);
  return std::sqrt(squares_left(tracts.read({}, kColumns, all, all, at_once), *terms)) / kSide;
}

TEST(CrossApproximation, FitsASmoothBlock) {
  for (const double error : {1e-3, 1e-8, 1e-12}) {
    EXPECT_LE(cross_error(0, error).value_or(1), 2 * error);
  }
}

TEST(CrossApproximation, RefusesABlockThatAnEdgeClips) {
  for (const Index clipped : {1, 2, 7, 40, 300}) {
    EXPECT_FALSE(cross_error(clipped, 1e-6).has_value()) << clipped;
  }
}

TEST(ClosePair, IsWithinTwiceTheLeastDistance) {
  Random random(3);
  Context context(Options{});
  for (const double shift : {0.0, 0.9, 1.01, 5.0}) {
    Both<Matrix<double>> at{Matrix<double>(2, 300), Matrix<double>(2, 200)};
    for (const Side side : kSides) {
      for (double& value : at[side].values())
        value = random.uniform() + (side == kRows ? 0 : shift);
    }
    const Points x(at[kRows]);
    const Points xi(at[kColumns]);
    const BoxTree rows(x, all_indices(300), {}, {}, context);
    const BoxTree columns(xi, all_indices(200), {}, {}, context);
    const auto distance = [&](Index i, Index j) {
      return std::hypot(at[0](0, i) - at[1](0, j), at[0](1, i) - at[1](1, j));
    };
    double least = distance(0, 0);
    for (Index k = 0; k < Index{300} * 200; ++k)
      least = std::min(least, distance(k % 300, k / 300));
    const auto [i, j] = close_pair({&x, &xi}, {&rows, &columns});
    EXPECT_LE(distance(i, j), 2 * least) << shift;
  }
}

}  // namespace
}  // namespace midbf
