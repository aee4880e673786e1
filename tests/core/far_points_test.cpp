// How shared bases find and fetch their far points.
#include <gtest/gtest.h>

#include <memory>

#include "butterfly/bases/far_map.hpp"
#include "butterfly/bases/offset_table.hpp"

namespace midbf {
namespace {

// The phase x . xi for x in a square. The points xi fill a cross, but for one that lies between its
// arms and nearer to the centre than most.
class CrossOfPoints : public testing::Test {
 protected:
  static constexpr Index kCount = 4000;
  static constexpr Index kStray = 1234;

  std::vector<Index> mapped(double phase_size) {
    Random random(1);
    Both<Matrix<double>> places{Matrix<double>(2, 200), Matrix<double>(2, kCount)};
    for (double& value : places[kRows].values()) value = random.uniform();
    for (Index j = 0; j < kCount; ++j) places[kColumns](j % 2, j) = 2 * random.uniform() - 1;
    places[kColumns](0, kStray) = places[kColumns](1, kStray) = 0.3;
    const Both<SharedPoints> points{std::make_shared<Points>(places[kRows]),
                                    std::make_shared<Points>(places[kColumns])};
    for (double& value : places[kRows].values()) value *= phase_size;
    const auto form = make_factor_kernel(points, places[kRows], places[kColumns])->form();
    Context context(Options{});
    const SortedForm source(points, *form, context);
    const FitRule rule{.expected_rank = 20, .oversampling = 3, .checks = 1};
    const FarField far = source.survey(kColumns, 0, 0, {0, kCount}, rule, random);
    return pick(source.tree(kColumns).order(),
                map_far_points(source, kRows, all_indices(200), far, random));
  }
};

TEST_F(CrossOfPoints, AMapIsSmallAndHasTheStrayPoint) {
  for (const double phase_size : {1e-3, 5.0}) {
    const std::vector<Index> points = mapped(phase_size);
    EXPECT_EQ(std::ranges::count(points, kStray), 1);
    EXPECT_LT(std::ssize(points), kCount / 30);
  }
}

TEST_F(CrossOfPoints, AConstantPhaseHasNoMap) { EXPECT_TRUE(mapped(0).empty()); }

TEST(OffsetTable, FindsItsOwnPointsAndNoOthers) {
  std::vector<Index> points = Random(1).distinct(500, 3000);
  points.push_back(points.front());
  Matrix<double> offsets(2, std::ssize(points));
  for (Index j = 0; j < offsets.columns(); ++j) offsets(1, j) = static_cast<double>(points[j]);
  const OffsetTable table(points, offsets);
  for (Index point = 0; point < 3000; ++point) {
    const double* found = table.find(point);
    EXPECT_EQ(found != nullptr ? found[1] : -1, std::ranges::count(points, point) > 0 ? point : -1);
  }
  EXPECT_EQ(OffsetTable().find(0), nullptr);
}

}  // namespace
}  // namespace midbf
