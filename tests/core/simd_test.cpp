// Every SIMD target that this machine can run, against plain loops.
#include <gtest/gtest.h>

#include <complex>
#include <limits>
#include <numbers>
#include <vector>

#include "base/buffer.hpp"
#include "problems/random.hpp"
#include "simd/angles.hpp"
#include "simd/column_sums.hpp"
#include "simd/product.hpp"
#include "simd/scaling.hpp"
#include "simd/targets.hpp"
#include "simd/thin_product.hpp"
#include "simd/transfer.hpp"
#include "simd/waves.hpp"

namespace midbf::simd {
namespace {

class EachTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { force_target(GetParam()); }
  void TearDown() override { force_target(0); }
};

INSTANTIATE_TEST_SUITE_P(Simd, EachTarget, testing::ValuesIn(available_targets()));

template <class Real>
Buffer<Real> random_values(Index count, std::uint64_t seed, double size = 1) {
  problems::Random random(seed);
  Buffer<Real> values(count);
  for (Real& value : values) value = static_cast<Real>(random.uniform(-size, size));
  return values;
}

Complex plain_cis(long double turns) {
  return Complex(std::polar(1.0L, 2 * std::numbers::pi_v<long double> * std::fmod(turns, 1.0L)));
}

TEST_P(EachTarget, CisIsAccurateToRoundingAtAnyMagnitude) {
  for (const double size : {1.0, 1e5, 1e15, 1e300}) {
    const auto turns = random_values<double>(1003, 1, size);
    std::vector<Complex> out(turns.size());
    cis(turns.data(), std::ssize(turns), out.data());
    for (std::size_t i = 0; i < out.size(); ++i) {
      ASSERT_LT(std::abs(out[i] - plain_cis(turns[i])), 1.5e-15) << turns[i];
    }
  }
}

template <class In, class Out>
void check_waves(bool exact, double allowed) {
  const Index rank = 3;
  const std::vector<std::int32_t> indices{4, 0, 9, 9, 2, 7, 1, 3, 8, 5, 6};
  for (const Index width : {kLanes<In>, 5 * kLanes<In>}) {
    const auto lanes = random_values<In>(rank * width, 2);
    const auto points = random_values<In>(rank * 10, 3);
    Buffer<Out> out(2 * width * indices.size());
    evaluate(Waves<In, Out>{rank, lanes.data(), width, width, points.data(), rank, 1,
                            indices.data(), std::ssize(indices), 0.25, exact, out.data()});
    for (Index j = 0; j < std::ssize(indices); ++j) {
      for (Index i = 0; i < width; ++i) {
        long double turns = 0.25;
        for (Index q = 0; q < rank; ++q) {
          turns += static_cast<long double>(lanes[q * width + i]) * points[indices[j] * rank + q];
        }
        const Complex wave(out[2 * width * j + i], out[2 * width * j + width + i]);
        ASSERT_LT(std::abs(wave - plain_cis(turns)), allowed);
      }
    }
  }
}

TEST_P(EachTarget, WavesKeepTheirStatedErrors) {
  check_waves<double, double>(true, 4e-15);
  check_waves<double, double>(false, kShortWaveError);
  check_waves<double, float>(false, kSingleWaveError);
  check_waves<float, float>(false, kSingleWaveError);
}

// Phases of a million turns, on boxes across which they change little, or too much for a float.
TEST_P(EachTarget, NearFactorsKeepTheErrorOfSingleWaves) {
  const Index rank = 11;
  const Index width = 2 * kLanes<float>;
  const std::vector<std::int32_t> indices{4, 0, 9, 9, 2, 7, 1, 3, 8, 5, 6};
  const auto lanes = random_values<double>(rank * width, 2);
  for (const double size : {1.0, 1e4}) {
    auto points = random_values<double>(rank * 10, 3);
    for (double& factor : points) factor = 1e6 + size * factor;
    Buffer<float> near(near_factors_size(rank, std::ssize(indices)));
    Buffer<float> out(2 * width * indices.size());
    const Waves<double, float> waves{
        rank,           lanes.data(),        width, width, points.data(), rank, 1,
        indices.data(), std::ssize(indices), 0.25,  false, out.data()};
    make_near_factors(waves, near.data());
    evaluate(waves, near.data());
    for (Index k = 0; k < std::ssize(indices) * width; ++k) {
      const Index j = k / width;
      long double turns = 0.25;
      for (Index q = 0; q < rank; ++q) {
        turns +=
            static_cast<long double>(lanes[q * width + k % width]) * points[indices[j] * rank + q];
      }
      const Complex wave(out[k + j * width], out[k + j * width + width]);
      ASSERT_LT(std::abs(wave - plain_cis(turns)), 2 * kSingleWaveError) << size;
    }
  }
}

template <class Real>
void check_wave_sum(bool over_lanes, Index count, Index width, double allowed) {
  const Index rank = 3;
  const auto lanes = random_values<Real>(rank * width, 2);
  const auto points = random_values<Real>(rank * count, 3);
  const Index room = std::max(width, round_up(count, kSummedPoints));
  auto weights = random_values<Real>(2 * room, 4);
  for (Index j = count; j < room && !over_lanes; ++j) weights[j] = weights[room + j] = 0;
  Buffer<Real> sums(2 * room);
  evaluate(WaveSum<Real>{
      {rank, lanes.data(), width, width, points.data(), rank, 1, nullptr, count, 0.25},
      over_lanes,
      {weights.data(), &weights[room]},
      {sums.data(), &sums[room]}});
  std::vector<Complex> expected(over_lanes ? count : width);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < width; ++i) {
      long double turns = 0.25;
      for (Index q = 0; q < rank; ++q) {
        turns += static_cast<long double>(lanes[q * width + i]) * points[j * rank + q];
      }
      const Index in = over_lanes ? i : j;
      expected[over_lanes ? j : i] += plain_cis(turns) * Complex(weights[in], weights[room + in]);
    }
  }
  for (Index k = 0; k < std::ssize(expected); ++k) {
    ASSERT_LT(std::abs(Complex(sums[k], sums[room + k]) - expected[k]), allowed);
  }
}

TEST_P(EachTarget, WavesAreSummedOverPointsOrLanes) {
  for (const bool over_lanes : {false, true}) {
    for (const auto& [count, vectors] : {std::pair{1, 1}, {7, 2}, {12, 3}}) {
      check_wave_sum<double>(over_lanes, count, vectors * kLanes<double>, 1e-13);
      check_wave_sum<float>(over_lanes, count, vectors * kLanes<float>, 2e-4);
    }
  }
}

template <class Real>
void check_weigh(double allowed) {
  const Index width = 2 * kLanes<Real>;
  const auto real = random_values<Real>(3 * width, 1);
  const auto imaginary = random_values<Real>(3 * width, 2);
  const auto waves = random_values<Real>(6 * width, 3);
  for (const bool complex : {false, true}) {
    auto out = waves;
    weigh(out.data(), 3, width, real.data(), complex ? imaginary.data() : nullptr);
    for (Index k = 0; k < 3 * width; ++k) {
      const Index at = k + k / width * width;
      const Complex expected =
          Complex(waves[at], waves[at + width]) * Complex(real[k], complex ? imaginary[k] : 0);
      ASSERT_LT(std::abs(Complex(out[at], out[at + width]) - expected), allowed);
    }
  }
}

TEST_P(EachTarget, WeighMultipliesByAmplitudes) {
  check_weigh<double>(1e-15);
  check_weigh<float>(1e-6);
}

template <class Real>
void check_product(Index rows, Index inner, Index width, bool transposed, double allowed) {
  const auto a = random_values<Real>(rows * inner, 1);
  const auto b = random_values<Real>(inner * width, 2);
  const auto before = random_values<Real>(rows * width, 3);
  auto c = before;
  const Index row_stride = transposed ? inner : 1;
  const Index inner_stride = transposed ? 1 : rows;
  for (const bool accumulate : {true, false}) {
    multiply(Product<Real>{rows, inner, width, a.data(), row_stride, inner_stride, b.data(), width,
                           c.data(), width, accumulate},
             {std::as_bytes(std::span(before)), {}, std::as_bytes(std::span(b))});
    for (Index k = 0; k < rows * width; ++k) {
      double expected = accumulate ? before[k] : 0;
      for (Index j = 0; j < inner; ++j) {
        expected += 1.0 * a[k / width * row_stride + j * inner_stride] * b[j * width + k % width];
      }
      ASSERT_NEAR(c[k], expected, allowed) << rows << " x " << inner << " x " << width;
    }
  }
}

TEST_P(EachTarget, ProductHandlesEveryEdge) {
  for (const Index rows : {1, 5, 7, 24, 43}) {
    for (const Index inner : {0, 1, 13, 450}) {
      for (const Index width : {2, 4, 30, 32, 126}) {
        for (const bool transposed : {false, true}) {
          check_product<double>(rows, inner, width, transposed, 1e-13);
          check_product<float>(rows, inner, width, transposed, 1e-4);
        }
      }
    }
  }
}

template <class Stored, class Real>
void check_thin_product(Index rows, Index columns, Index width, bool transposed, double allowed) {
  auto a = random_values<Stored>(rows * columns, 1);
  a.resize(a.size() + 64, std::numeric_limits<Stored>::quiet_NaN());  // read, but never used
  const Index inner = transposed ? rows : columns;
  const Index size = (transposed ? columns : rows) * width;
  const auto b = random_values<Real>(inner * width, 2);
  const auto before = random_values<Real>(size + 1, 3);
  auto c = before;
  for (const bool accumulate : {true, false}) {
    multiply(ThinProduct<Stored, Real>{a.data(), rows, columns, transposed, width, b.data(),
                                       c.data(), accumulate});
    for (Index k = 0; k < size; ++k) {
      double expected = accumulate ? before[k] : 0;
      for (Index j = 0; j < inner; ++j) {
        const double entry = transposed ? a[j + k / width * rows] : a[k / width + j * rows];
        expected += entry * b[j * width + k % width];
      }
      ASSERT_NEAR(c[k], expected, allowed) << rows << " x " << columns << " x " << width;
    }
    ASSERT_EQ(c.back(), before.back());
  }
}

TEST_P(EachTarget, ThinProductHandlesEveryEdge) {
  for (const Index rows : {0, 1, 8, 21, 70, 300}) {
    for (const Index columns : {0, 1, 4, 11}) {
      for (const Index width : {2, 4}) {
        for (const bool transposed : {false, true}) {
          check_thin_product<double, double>(rows, columns, width, transposed, 1e-13);
          check_thin_product<float, double>(rows, columns, width, transposed, 1e-13);
          check_thin_product<float, float>(rows, columns, width, transposed, 1e-4);
        }
      }
    }
  }
}

TEST_P(EachTarget, WidenIsExact) {
  const auto values = random_values<float>(37, 1);
  std::vector<double> out(values.size());
  widen(values.data(), std::ssize(values), out.data());
  EXPECT_TRUE(std::equal(values.begin(), values.end(), out.begin()));
}

template <class Real>
void check_transfer(Index width, bool from_root, double allowed) {
  const std::vector<std::int32_t> sources{2, 0, 1};
  const Index lanes = from_root || width == 1 ? 1 : width / 2;
  const Index waves = from_root ? width : width / 2;
  const auto carriers = random_values<Real>(6 * width, 1);
  auto parents = random_values<Real>(6 * lanes, 2);
  auto weights = random_values<Real>(6 * width, 3);
  Buffer<Real> children(6 * width);
  Buffer<Real> sums(6 * lanes);
  run(Transfer<Real>{3, width, from_root, sources.data(), parents.data(), 2 * lanes,
                     carriers.data(), 2 * waves, children.data(), 2 * width, false});
  run(Transfer<Real>{3, width, from_root, sources.data(), sums.data(), 2 * lanes, carriers.data(),
                     2 * waves, weights.data(), 2 * width, true});

  const auto at = [](const Buffer<Real>& rows, Index half, Index row, Index lane) {
    return Complex(rows[2 * half * row + lane], rows[2 * half * row + half + lane]);
  };
  for (Index j = 0; j < 3; ++j) {
    std::vector<Complex> expected_sums(lanes);
    for (Index i = 0; i < width; ++i) {
      const Index parent = from_root ? 0 : i / 2;
      Complex carrier = width == 1 ? 1 : at(carriers, waves, j, from_root ? i : i / 2);
      if (!from_root && i % 2 == 1) carrier = std::conj(carrier);
      ASSERT_LT(
          std::abs(at(children, width, j, i) - carrier * at(parents, lanes, sources[j], parent)),
          allowed);
      expected_sums[parent] += carrier * at(weights, width, j, i);
    }
    for (Index i = 0; i < lanes; ++i) {
      ASSERT_LT(std::abs(at(sums, lanes, sources[j], i) - expected_sums[i]), allowed);
    }
  }
}

TEST_P(EachTarget, TransferAndItsTransposeAtEveryWidth) {
  for (const bool from_root : {false, true}) {
    for (Index width = 1; width <= 16; width *= 2) check_transfer<double>(width, from_root, 1e-14);
    for (Index width = 1; width <= 32; width *= 2) check_transfer<float>(width, from_root, 1e-5);
  }
}

template <class Real>
void check_scaling(Index count, bool conjugate, double allowed) {
  const Index size = count + 5;
  std::vector<std::int32_t> order(size);
  std::vector<Complex> scales(size);
  std::vector<Complex> values(size);
  problems::Random random(count);
  for (Index i = 0; i < size; ++i) {
    order[i] = static_cast<std::int32_t>((2 * size - i - 3) % size);
    scales[i] = {random.uniform(-1, 1), random.uniform(-1, 1)};
    values[i] = {random.uniform(-1, 1), random.uniform(-1, 1)};
  }
  const Scaling scaling{count, order, scales.data(), 0.5, conjugate};
  const auto flip = [&](Complex z) { return conjugate ? std::conj(z) : z; };
  std::vector<Real> weights(2 * count);
  std::vector<Complex> back(size);
  gather(scaling, View<const Complex>{values.data(), size, 1, size}, weights.data());
  scatter(scaling, weights.data(), View<Complex>{back.data(), size, 1, size});
  for (Index i = 0; i < size; ++i) {
    const Complex weight = i < count ? 0.5 * scales[i] * flip(values[order[i]]) : 0;
    ASSERT_LT(std::abs(back[order[i]] - flip(0.5 * scales[i] * weight)), allowed);
    if (i >= count) continue;
    ASSERT_LT(std::abs(Complex(weights[2 * i], weights[2 * i + 1]) - weight), allowed);
  }
}

TEST_P(EachTarget, ScalingMovesOnlyItsOwnPoints) {
  for (const Index count : {0, 1, 64, 203}) {
    for (const bool conjugate : {false, true}) {
      check_scaling<double>(count, conjugate, 1e-15);
      check_scaling<float>(count, conjugate, 2e-7);
    }
  }
}

TEST_P(EachTarget, SquaresAddUpByRowAndInAll) {
  for (const Index rows : {0, 1, 8, 43}) {
    const auto values = random_values<double>(3 * (rows + 2), 1);
    const View<const double> a{values.data(), rows, 3, rows + 2};
    std::vector<double> sums(rows);
    const double total = sum_squares(a, sums.data());
    double expected = 0;
    for (Index i = 0; i < rows; ++i) {
      const double row = std::norm(a(i, 0)) + std::norm(a(i, 1)) + std::norm(a(i, 2));
      EXPECT_NEAR(sums[i], row, 1e-14);
      expected += row;
    }
    EXPECT_NEAR(total, expected, 1e-13);
  }
}

TEST_P(EachTarget, WeightedColumnsAreAdded) {
  for (const Index columns : {0, 3, 9}) {
    const auto values = random_values<double>(32 * columns, 1);
    const auto weights = random_values<double>(2 * columns, 2);
    const View<const double> a{values.data(), 24, columns, 32};
    std::vector<double> sums(25, 1);
    add_columns(a, weights.data(), 2, sums.data());
    for (Index i = 0; i < 25; ++i) {
      double expected = 1;
      for (Index j = 0; j < columns && i < a.rows; ++j) expected += weights[2 * j] * a(i, j);
      EXPECT_NEAR(sums[i], expected, 1e-14);
    }
  }
}

TEST_P(EachTarget, SubtractingAPairGivesTheSquaresOfTheRest) {
  for (const Index rows : {0, 1, 16, 43}) {
    const auto values = random_values<double>(2 * (rows + 3), 1);
    const View<const double> pair{values.data(), rows, 2, rows + 3};
    std::vector<double> rest(rows + 1, 1);
    const double squares = subtract_pair(pair, {0.5, -3}, rest.data());
    double expected = 0;
    for (Index i = 0; i < rows; ++i) {
      EXPECT_NEAR(rest[i], 1 - 0.5 * pair(i, 0) + 3 * pair(i, 1), 1e-14);
      expected += rest[i] * rest[i];
    }
    EXPECT_NEAR(squares, expected, 1e-14 * expected);
    EXPECT_EQ(rest[rows], 1);
  }
}

TEST_P(EachTarget, SubtractingSquaresFindsTheFirstLargestRest) {
  for (const Index largest : {0, 13, 22}) {
    std::vector<double> values(25, 3);
    values[largest] = values[23] = -2;
    std::vector<double> norms(25, 1);
    const Remainder rest = subtract_squares(values.data(), 24, norms.data());
    EXPECT_EQ(rest.largest, largest);
    EXPECT_EQ(rest.sum, -8 * 22 - 3 * 2);
    EXPECT_EQ(norms[23], -3);
    EXPECT_EQ(norms[24], 1);
  }
}

}  // namespace
}  // namespace midbf::simd
