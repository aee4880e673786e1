// Inputs that have broken similar libraries.
#include <algorithm>
#include <cmath>

#include "safety/host.hpp"

namespace client {
namespace {

using problems::Cloud;

TEST(NotFinite, PointsAndFactorsAreRefusedWithTheirIndex) {
  const std::vector<double> good(20);
  const Points x = make<midbf_points>(midbf_points_create, 10, 2, good.data());
  const int64_t line = 4;
  for (const double value : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
    std::vector<double> bad = good;
    bad[7] = value;
    midbf_points* points = nullptr;
    midbf_kernel* kernel = nullptr;
    EXPECT_EQ(midbf_points_create(10, 2, bad.data(), &points), MIDBF_ERROR_NOT_FINITE);
    EXPECT_TRUE(message_has("coordinate 1 of point 3"));
    EXPECT_EQ(
        midbf_kernel_create_phase_factors(x.get(), x.get(), 2, good.data(), bad.data(), &kernel),
        MIDBF_ERROR_NOT_FINITE);
    EXPECT_TRUE(message_has("v at point 3"));
    EXPECT_EQ(midbf_kernel_create_phase_samples(x.get(), x.get(), 1, &line, bad.data(), 1, &line,
                                                good.data(), &kernel),
              MIDBF_ERROR_NOT_FINITE);
    EXPECT_TRUE(message_has("row 4, column 7"));
  }
}

TEST(NotFinite, AnInputVectorGivesNaNAndSpoilsNoOther) {
  Host host(small_problem());
  const int64_t m = host.problem.x.size();
  for (const Route& route : kRoutes) {
    const Factorization k = factorize(host.kernel(route.way), route_options(route, 2));
    const Vector f = problems::random_vector(2 * host.problem.xi.size());
    const Vector clean = apply(k.get(), MIDBF_FORWARD, f, 2);
    for (const double value : {std::nan(""), HUGE_VAL}) {
      Vector bad = f;
      bad[5] = value;
      const Vector g = apply(k.get(), MIDBF_FORWARD, bad, 2);
      EXPECT_TRUE(std::none_of(g.begin(), g.begin() + m,
                               [](Complex z) { return std::isfinite(std::abs(z)); }));
      EXPECT_TRUE(std::equal(g.begin() + m, g.end(), clean.begin() + m));
    }
    EXPECT_EQ(apply(k.get(), MIDBF_FORWARD, f, 2), clean) << route.name;
  }
}

// Their squares and products overflow, and LAPACK must never see the NaN that follows.
TEST(NotFinite, ExtremeValuesGiveAResultOrAReason) {
  for (const double scale : {1e-300, 1e150, 1e300}) {
    Host host(small_problem());
    for (double& phase : host.phases) phase *= scale;
    for (Complex& entry : host.entries) entry *= scale;
    for (const Route& route : kRoutes) {
      const midbf_status status =
          try_factorize(host.kernel(route.way), route_options(route, 1)).status;
      EXPECT_NE(status, MIDBF_ERROR_INTERNAL) << route.name << ' ' << scale << midbf_last_message();
    }
  }
}

TEST(Lifetime, NothingPointsIntoWhatTheCallerHasFreed) {
  const Problem problem{problems::uniform(1, 700, 0, 1, 1), problems::uniform(1, 600, 0, 300, 2),
                        [](const double* x, const double* xi) { return x[0] * xi[0]; }};
  Cloud u = problem.x;
  Cloud v = problem.xi;
  Kernel kernel =
      make<midbf_kernel>(midbf_kernel_create_phase_factors, make_points(u).get(),
                         make_points(v).get(), 1, u.coordinates.data(), v.coordinates.data());
  for (Cloud* cloud : {&u, &v}) {
    std::ranges::fill(cloud->coordinates, std::nan(""));
    *cloud = {};
  }
  Factorization k = factorize(kernel, make_options(1e-6, MIDBF_METHOD_SHARED));
  const Workspace workspace = make<midbf_workspace>(midbf_workspace_create, k.get(), 1, 0);
  kernel.reset();
  k.reset();
  const Vector f = problems::random_vector(600);
  Vector g(700);
  check(midbf_workspace_apply(workspace.get(), MIDBF_FORWARD, 1, f.data(), 600, g.data(), 700));
  EXPECT_LT(sampled_error(problem, problems::Op::kForward, f, g), 1e-6);
}

TEST(Lifetime, DestroyTakesNull) {
  EXPECT_EQ(status_of_child([] {
              midbf_options_destroy(nullptr);
              midbf_points_destroy(nullptr);
              midbf_kernel_destroy(nullptr);
              midbf_recovery_plan_destroy(nullptr);
              midbf_factorization_destroy(nullptr);
              midbf_workspace_destroy(nullptr);
              return true;
            }),
            0);
}

// The points are in random order, so any index in the trees' order would give a wrong kernel.
TEST(Order, CallbacksAndVectorsAreInTheUsersOrderForEitherSignOfThePhase) {
  for (const double sign : {1, -1}) {
    const Problem problem{
        problems::uniform(1, 2500, 0, 1, 1), problems::uniform(1, 2000, -500, 500, 2),
        [sign](const double* x, const double* xi) { return sign * x[0] * xi[0]; }};
    for (const auto make_kernel : {phase_kernel, entry_kernel, lines_kernel}) {
      const Factorization k = factorize(make_kernel(problem), make_options(1e-9));
      EXPECT_TRUE(is_butterfly(k));
      expect_accurate(problem, k, 1e-9, 32);
    }
  }
}

// Each point's parent, after checking that the path reaches every point from one root.
std::vector<int64_t> spanning_tree(const Cloud& cloud) {
  const Points x = make_points(cloud);
  const auto plan =
      make<midbf_recovery_plan>(midbf_recovery_plan_create, x.get(), x.get(), nullptr);
  std::vector<int64_t> order(cloud.size());
  std::vector<int64_t> parents(cloud.size());
  check(midbf_recovery_plan_get_path(plan.get(), MIDBF_ROWS, cloud.size(), order.data(),
                                     parents.data()));
  std::vector<bool> reached(cloud.size());
  for (const int64_t point : order) {
    reached.at(point) = point == order[0] ? parents[point] == -1 : reached.at(parents.at(point));
  }
  EXPECT_EQ(std::ranges::count(reached, true), cloud.size());
  return parents;
}

TEST(Geometry, ShiftsChangeNothing) {
  for (const int dimension : {1, 2, 3}) {
    // On a lattice that stays exact under the shifts.
    Cloud cloud = problems::uniform(dimension, 500, 0, 1, 4);
    for (double& value : cloud.coordinates)
      value = std::ldexp(std::rint(std::ldexp(value, 16)), -16);
    const std::vector<int64_t> tree = spanning_tree(cloud);
    for (const double shift : {1e5, 1e10}) {
      Cloud far = cloud;
      for (double& value : far.coordinates) value += shift;
      EXPECT_EQ(spanning_tree(far), tree) << dimension << ' ' << shift;
    }
  }
}

TEST(Geometry, TheTreeSpansDegeneratePointsInSilence) {
  std::vector<Cloud> clouds{problems::grid({{20}, {20}}), problems::grid({{7}, {7}, {7}}),
                            problems::grid({{20}, {1}, {20}}), problems::grid({{2}, {1}})};
  for (const int dimension : {1, 2, 3, 4}) {
    clouds.push_back({dimension, std::vector<double>(100 * dimension, 3.0)});
    for (const double gap : {0.0, 1e-15, 1e-9}) {
      Cloud& twins = clouds.emplace_back(problems::uniform(dimension, 200, 0, 1, 5));
      for (int i = 0; i < 100 * dimension; ++i) {
        twins.coordinates[i] = twins.coordinates[i + 100 * dimension] + gap;
      }
    }
  }
  Cloud circle{2, {}};
  for (int i = 0; i < 300; ++i) {
    circle.coordinates.insert(circle.coordinates.end(), {std::cos(i), std::sin(i)});
  }
  clouds.push_back(circle);
  testing::internal::CaptureStderr();
  for (const Cloud& cloud : clouds) spanning_tree(cloud);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Geometry, RepeatedPointsAreUnwrapped) {
  Problem problem = problems::make("radon2d", 16);
  for (Cloud* cloud : {&problem.x, &problem.xi}) {
    const std::vector<double> once = cloud->coordinates;
    for (const double value : once) cloud->coordinates.push_back(value);
    for (const double value : once) cloud->coordinates.push_back(value + 1e-13);
  }
  expect_accurate(problem,
                  factorize(entry_kernel(problem), make_options(1e-6, MIDBF_METHOD_DIRECT)), 1e-6);
}

TEST(Geometry, OneLineAndRanksAboveTheSizeAreExact) {
  for (const auto& [m, n] : {std::pair{1, 300}, {300, 1}, {1, 1}, {5, 7}}) {
    const Problem problem{problems::uniform(2, m, 0, 1, 1), problems::uniform(2, n, 0, 50, 2),
                          [](const double* x, const double* xi) { return x[0] * xi[1]; }};
    for (const midbf_method method : {MIDBF_METHOD_SHARED, MIDBF_METHOD_PER_PAIR}) {
      const Options options = make_options(1e-11, method);
      check(midbf_options_set_basis_rank(options.get(), 500, 0));
      expect_accurate(problem, factorize(phase_kernel(problem), options), 1e-11);
    }
  }
}

}  // namespace
}  // namespace client
