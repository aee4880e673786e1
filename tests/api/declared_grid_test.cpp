// Points that are declared to be a grid, and the option `applies`.
#include <limits>

#include "expectations.hpp"

namespace client {
namespace {

TEST(DeclaredGrid, OnlyGuidesTheBuild) {
  const Problem problem = problems::make("fio1d", 2048);
  // Neither shape has anything to do with the points.
  const Kernel kernel =
      phase_kernel(problem, make_grid(problem.x, {128, 16}), make_grid(problem.xi, {2, 1, 1024}));
  for (const int64_t applies : {int64_t{1}, std::numeric_limits<int64_t>::max()}) {
    expect_accurate(problem, factorize(kernel, make_options(1e-4, MIDBF_METHOD_SHARED, applies)),
                    1e-4);
  }
}

TEST(DeclaredGrid, NamesWhatIsWrong) {
  const std::vector<double> x(24);
  const auto refuses = [&](int64_t count, const std::vector<int64_t>& shape, const char* message) {
    midbf_points* points = nullptr;
    EXPECT_EQ(
        midbf_points_create_grid(count, 2, x.data(), std::ssize(shape), shape.data(), &points),
        MIDBF_ERROR_ARGUMENT);
    EXPECT_EQ(points, nullptr);
    EXPECT_TRUE(message_has(message));
  };
  refuses(12, {3, 5}, "`shape` is 3 x 5, but there are 12 points; give one for each site");
  refuses(12, {-3, -4}, "`shape[0]` is -3");
  refuses(12, {}, "`axes` is 0; it must be from 1 to 4");
  refuses(12, {1, 1, 1, 3, 4}, "`axes` is 5");
  refuses(0, {65536, 65536, 65536, 65536}, "but there are 0 points");
  refuses(-1, {1}, "`count` is -1");

  midbf_points* points = nullptr;
  EXPECT_EQ(midbf_points_create_grid(12, 2, x.data(), 2, nullptr, &points), MIDBF_ERROR_ARGUMENT);
  EXPECT_TRUE(message_has("`shape` is NULL"));
  EXPECT_EQ(midbf_options_set_applies(make_options(0.1).get(), -1), MIDBF_ERROR_ARGUMENT);
  EXPECT_TRUE(message_has("`applies` is -1"));
}

}  // namespace
}  // namespace client
