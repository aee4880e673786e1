// The net of far points, and the trees that it is laid over.
#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <set>

#include "butterfly/bases/sorted_form.hpp"
#include "geometry/box_samples.hpp"

namespace midbf {
namespace {

// The phase x . xi for x in a square. The points xi fill a cross, but for one that lies between its
// arms and nearer to the centre than a thousand others.
class CrossOfPoints : public testing::Test {
 protected:
  static constexpr Index kCount = 4000;
  static constexpr Index kStray = 1234;

  static std::vector<Index> net(double phase_size) {
    Random random(1);
    Both<Matrix<double>> places{Matrix<double>(2, 200), Matrix<double>(2, kCount)};
    for (double& value : places[kRows].values()) value = random.uniform();
    for (Index j = 0; j < kCount; ++j) places[kColumns](j % 2, j) = 2 * random.uniform() - 1;
    places[kColumns](0, kStray) = places[kColumns](1, kStray) = 0.5;
    const Both<SharedPoints> points{std::make_shared<Points>(places[kRows]),
                                    std::make_shared<Points>(places[kColumns])};
    for (double& value : places[kRows].values()) value *= phase_size;
    const auto form = make_factor_kernel(points, places[kRows], places[kColumns])->form();
    Context context(Options{});
    const SortedForm sorted(points, *form, context);
    const FarField far = sorted.survey(kColumns, 0, 0, {0, kCount}, sorted.rule(20), random);
    return pick(sorted.tree(kColumns).order(), far.net);
  }
};

TEST_F(CrossOfPoints, TheStrayPointComesEarly) {
  for (const double phase_size : {1e-3, 5.0}) {
    const std::vector<Index> points = net(phase_size);
    ASSERT_GT(std::ssize(points), 40);
    EXPECT_LT(std::ranges::find(points, kStray) - points.begin(), 40);
  }
}

TEST_F(CrossOfPoints, AConstantPhaseStillHasANetOfDistinctPoints) {
  const std::vector<Index> points = net(0);
  EXPECT_EQ(points.size(), net(1).size());
  EXPECT_EQ(std::set(points.begin(), points.end()).size(), points.size());
}

TEST(EvenOrder, EveryPrefixCoversPointsThatCrowd) {
  Random random(2);
  std::vector<Signature> places(5000);
  for (Signature& place : places) {
    for (const int q : {0, 1}) place[q] = static_cast<float>(std::pow(2 * random.uniform() - 1, 5));
  }
  const std::vector<Index> order = even_order(places, 400, random);
  for (const Index count : {25, 100, 400}) {
    float widest = 0;
    for (const Signature& place : places) {
      float gap = 8;
      for (const Index i : Indices(order).first(count)) {
        gap = std::min(gap, squared_distance(place, places[i]));
      }
      widest = std::max(widest, gap);
    }
    // The diagonal of a cell of a grid with half as many points.
    EXPECT_LT(std::sqrt(widest), 4 / std::sqrt(count)) << count;
  }
}

TEST(FarField, PromotedPointsComeFirstAndOnce) {
  FarField far{.range = {0, 100}, .net = {5, 6, 7, 8}};
  far.promote(std::vector<Index>{7, 42, 7});
  EXPECT_EQ(far.net, (std::vector<Index>{7, 42, 5, 6, 8}));
  EXPECT_EQ(far.promoted, 2);
}

// The most points in one of 16 boxes, for 1024 points over 40 decades. `place` gives a point's
// signature, if there is a phase.
Index fullest_box(double (*place)(double)) {
  Matrix<double> coordinates(1, 1024);
  std::vector<Signature> signatures;
  for (Index i = 0; i < coordinates.columns(); ++i) {
    coordinates(0, i) = std::pow(10, -40.0 * static_cast<double>(i * 389 % 1024) / 1024);
    if (place != nullptr) signatures.push_back({static_cast<float>(place(coordinates(0, i)))});
  }
  Context context(Options{});
  const BoxTree tree(Points(coordinates), all_indices(1024), signatures, {}, context);
  EXPECT_TRUE(std::ranges::is_sorted(tree.order(), {}, [&](Index i) { return coordinates(0, i); }));
  Index most = 0;
  for (Index box = 0; box < 16; ++box) most = std::max(most, tree.box(4, box).size());
  return most;
}

TEST(BoxTree, PointsOverManyDecadesAreCutAsThePhaseAsks) {
  EXPECT_EQ(fullest_box(nullptr), 64);
  EXPECT_EQ(fullest_box([](double x) { return std::log(x); }), 64);
  EXPECT_GT(fullest_box([](double x) { return x; }), 900);
}

}  // namespace
}  // namespace midbf
