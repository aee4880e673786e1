// A checked ID must serve every far point, including those that its sample does not show.
#include "butterfly/bases/checked_id.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "butterfly/bases/line_sizes.hpp"
#include "butterfly/bases/sorted_entries.hpp"

namespace midbf {
namespace {

using Entry = std::function<Complex(Index, Index)>;

constexpr double kFitError = 1e-7;
// What a trial allows, and the uncertainty of its estimate.
constexpr double kWorstFarPoint = 20 * kFitError;

SharedPoints points_on_a_line(Index count, double origin) {
  Matrix<double> coordinates(1, count);
  for (Index i = 0; i < count; ++i) coordinates(0, i) = origin + static_cast<double>(i);
  return std::make_shared<Points>(coordinates);
}

// Its two sides are far apart, so that no far point is close to the box.
class FormulaKernel final : public Kernel {
 public:
  FormulaKernel(Index rows, Index columns, Entry entry)
      : Kernel({points_on_a_line(rows, 0), points_on_a_line(columns, 1e9)}),
        entry_(std::move(entry)) {}

  Access access() const override { return {.entries = true}; }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    for (Index j = 0; j < out.columns; ++j) {
      for (Index i = 0; i < out.rows; ++i) out(i, j) = entry_(rows[i], columns[j]);
    }
    read += out.rows * out.columns;
  }

  mutable Index read = 0;

 private:
  Entry entry_;
};

// One basis for all rows against all columns. The parameter says that the kernel is real.
class CheckedId : public testing::TestWithParam<bool> {
 protected:
  // Three periods in each direction: a rank of about 14.
  Complex wave(Index i, Index j) const {
    return of_kind(std::polar(1.0, 6 * std::numbers::pi * static_cast<double>(i * j) /
                                       static_cast<double>(rows_ * columns_)));
  }
  static Complex of_kind(Complex value) { return GetParam() ? value.real() + value.imag() : value; }

  void fit(const Entry& entry, Indices promoted = {}) {
    const FormulaKernel kernel(rows_, columns_, entry);
    Context context(Options{});
    const SortedEntries sorted(kernel, context);
    FitRule rule = sorted.rule(14);
    rule.error = kFitError;
    rule.rank_limit = rank_limit_;
    rule.missed = &missed_;
    FarField far = sorted.survey(kColumns, 0, 0, {0, columns_}, rule, Random(++seed_));
    far.promote(promoted);
    kernel.read = 0;
    const Basis basis = sorted.fit({kRows, all_indices(rows_), far, rule, Random(++seed_)},
                                   [](FunctionRef<void()> step) { step(); });
    rank_ = basis.rank;
    read_ = kernel.read;
    is_complex_ = basis.is_complex;

    const Index redundant = rows_ - rank_;
    worst_ = 0;
    std::vector<Complex> column(rows_);
    for (Index j = 0; j < columns_; ++j) {
      for (Index i = 0; i < rows_; ++i) {
        const Index row = basis.order[i];
        column[i] = entry(row, j) / sorted.scales(kRows)[row] / sorted.scales(kColumns)[j];
      }
      double squares = 0;
      for (Index r = 0; r < redundant; ++r) {
        Complex rest = column[rank_ + r];
        for (Index k = 0; k < rank_; ++k) {
          const double* weight = &basis.matrix.doubles[k + r * rank_];
          rest -= Complex(weight[0], is_complex_ ? weight[rank_ * redundant] : 0) * column[k];
        }
        squares += std::norm(rest);
      }
      worst_ = std::max(worst_, std::sqrt(squares / static_cast<double>(rows_)));
    }
  }

  Index rows_ = 60;
  Index columns_ = 6000;
  Index rank_limit_ = 1000;
  std::uint64_t seed_ = 0;

  Index rank_ = 0;
  Index read_ = 0;
  bool is_complex_ = false;
  double worst_ = 0;  // of the far points' root-mean-square residuals
  std::vector<Index> missed_;
};

INSTANTIATE_TEST_SUITE_P(Real, CheckedId, testing::Bool());

TEST_P(CheckedId, ASmoothBlockTakesFewEntries) {
  fit([&](Index i, Index j) { return wave(i, j); });
  EXPECT_LT(worst_, kWorstFarPoint);
  EXPECT_LT(rank_, 17);
  EXPECT_LT(read_, rows_ * (GetParam() ? 80 : 240));
  EXPECT_NE(is_complex_, GetParam());
}

// Entry (7, 0) is at a corner, which every fit reads and the survey of the lines does not.
TEST_P(CheckedId, ALoneComplexEntryIsServed) {
  fit([&](Index i, Index j) { return wave(i, j) + Complex(0, i == 7 && j == 0 ? 0.5 : 0); });
  EXPECT_TRUE(is_complex_);
  EXPECT_LT(worst_, kWorstFarPoint);
}

TEST_P(CheckedId, ARareFarPointIsServedOnceItIsPromoted) {
  const auto entry = [&](Index i, Index j) { return wave(i, j == 3210 ? 9 * columns_ : j); };
  fit(entry);
  EXPECT_GT(worst_, 0.1);
  fit(entry, std::vector<Index>{3210});
  EXPECT_LT(worst_, kWorstFarPoint);
}

TEST_P(CheckedId, TheNeighboursOfAMissAreTried) {
  rows_ = 150;
  columns_ = 2000;
  // Each of 120 far points has a flaw of its own, of which the net meets a few.
  fit([&](Index i, Index j) { return wave(i, j) * (j - 300 == i && i < 120 ? 1.01 : 1); });
  EXPECT_LT(worst_, kWorstFarPoint);
  EXPECT_GE(std::ranges::count_if(missed_, [](Index j) { return j >= 300 && j < 420; }), 100);
}

TEST_P(CheckedId, ACornerIsFound) {
  for (const Index width : {2, 5, 12}) {
    fit([&](Index i, Index j) { return wave(i, j) * (i + j < width ? 1.01 : 1); });
    EXPECT_LT(worst_, kWorstFarPoint) << width;
    EXPECT_LT(rank_, 17 + width);
  }
}

TEST_P(CheckedId, AnEdgeBetweenTwoSamplesIsFound) {
  for (const double beyond : {0.0, 0.5}) {
    for (const Index start : {1000, 2345, 3800}) {
      fit([&](Index i, Index j) { return wave(i, j) * (j < start + i / 6 ? 1 : beyond); });
      EXPECT_LT(worst_, kWorstFarPoint) << beyond << " " << start;
      EXPECT_LT(rank_, 28);
    }
  }
}

TEST_P(CheckedId, NoiseKeepsEveryCandidateUnlessTheRankIsLimited) {
  const auto noise = [](Index i, Index j) { return of_kind(Random(i).stream(j).unit()); };
  fit(noise);
  EXPECT_EQ(rank_, rows_);
  rank_limit_ = 9;
  fit(noise);
  EXPECT_EQ(rank_, 9);
  EXPECT_LT(read_, rows_ * columns_ / 50);
}

TEST_P(CheckedId, ManyCandidatesAreTakenByHalves) {
  rows_ = 1001;
  columns_ = 500;
  fit([&](Index i, Index j) { return wave(i, j); });
  EXPECT_LT(worst_, kWorstFarPoint);
  EXPECT_LT(rank_, 17);
}

TEST(LineSizes, WeakLinesAreMeasuredDownToAHundredth) {
  const std::vector<double> strengths{3e-200, 2e-201, 0, 1e-200, 1e-205};  // squares underflow
  const auto read = [&](Side side, Indices near, Indices far) {
    Matrix<Complex> block(std::ssize(near), std::ssize(far));
    for (Index j = 0; j < block.columns(); ++j) {
      for (Index i = 0; i < block.rows(); ++i) {
        block(i, j) = strengths[side == kRows ? near[i] : far[j]];
      }
    }
    return block;
  };
  const LineSizes sizes = survey_line_sizes({5, 3000}, read, Random(1));
  const double typical = std::sqrt(10.04 / 5);
  EXPECT_NEAR(sizes.typical * 1e200, typical, 1e-6);
  const std::vector<double> expected{1, 0.2 / typical, 0.01, 1 / typical, 0.01};
  for (Index i = 0; i < 5; ++i) EXPECT_NEAR(sizes.relative[kRows][i], expected[i], 1e-6);
  EXPECT_NEAR(sizes.relative[kColumns][2999], 1, 1e-6);
}

}  // namespace
}  // namespace midbf
