// Radians, coincident points, coordinates that ride along, and the shapes of grids.
#include <limits>

#include "expectations.hpp"

namespace client {
namespace {

Complex entry_of(const Kernel& kernel, int64_t row, int64_t column) {
  Complex value;
  check(midbf_kernel_evaluate(kernel.get(), 1, &row, 1, &column, &value));
  return value;
}

TEST(Radians, ServeCallbacksLinesAndFactors) {
  const Problem turns{problems::uniform(1, 900, 0, 1, 1), problems::grid({{800, -400, 400}}),
                      [](const double* x, const double* xi) { return x[0] * xi[0]; }};
  Problem radians = turns;
  radians.phase = [](const double* x, const double* xi) { return 2 * M_PI * x[0] * xi[0]; };
  std::vector<double> u = turns.x.coordinates;
  for (double& value : u) value *= 2 * M_PI;
  for (const Kernel& kernel :
       {phase_kernel(radians), lines_kernel(radians),
        make<midbf_kernel>(midbf_kernel_create_phase_factors, make_points(turns.x).get(),
                           make_points(turns.xi).get(), 1, u.data(), turns.xi[0])}) {
    check(midbf_kernel_set_phase_unit(kernel.get(), MIDBF_UNIT_RADIANS));
    expect_accurate(turns, factorize(kernel, make_options(1e-9, MIDBF_METHOD_SHARED)), 1e-9);
    check(midbf_kernel_set_phase_unit(kernel.get(), MIDBF_UNIT_TURNS));
    expect_accurate(radians, factorize(kernel, make_options(1e-4)), 1e-4);
  }
  EXPECT_EQ(midbf_kernel_set_phase_unit(entry_kernel(turns).get(), MIDBF_UNIT_RADIANS),
            MIDBF_ERROR_ARGUMENT);
}

// On a circle, whose points come in another order among the columns, with a weight for each.
Problem potential_on_a_ring(int64_t count) {
  Problem problem{{2, {}}, {3, {}}};
  for (int64_t i = 0; i < count; ++i) {
    const auto at = [&](int64_t k) {
      return std::polar(static_cast<double>(count) / 60, 2 * M_PI * k / count);
    };
    const Complex target = at(i);
    const Complex source = at((7 * i + 3) % count);
    problem.x.coordinates.insert(problem.x.coordinates.end(), {target.real(), target.imag()});
    problem.xi.coordinates.insert(problem.xi.coordinates.end(),
                                  {source.real(), source.imag(), 1 + std::sin(i) / 2});
  }
  problem.phase = [](const double* x, const double* xi) { return problems::distance(x, xi, 2); };
  problem.amplitude = [](const double* x, const double* xi) {
    return xi[2] / problems::distance(x, xi, 2);
  };
  return problem;
}

Problem with_value(Problem problem, Complex value) {
  problem.amplitude = [value, singular = problem.amplitude](const double* x, const double* xi) {
    return problems::distance(x, xi, 2) == 0 ? value : singular(x, xi);
  };
  return problem;
}

TEST(Coincident, PointsGetTheValueAndNeedNoCompleteCheck) {
  const Complex value(2, -3);
  for (const int64_t count : {300, 4300}) {
    const Problem problem = potential_on_a_ring(count);
    for (const Kernel& kernel : {phase_kernel(problem), entry_kernel(problem)}) {
      check(midbf_kernel_set_coincident(kernel.get(), &value));
      const Factorization k = factorize(kernel, make_options(1e-4));
      expect_accurate(with_value(problem, value), k, 1e-4);
      EXPECT_EQ(check_of(k), count > 4096 ? MIDBF_CHECK_SAMPLED : MIDBF_CHECK_COMPLETE);
    }
  }
}

TEST(Coincident, PointsWithoutAValueAreRefusedWithTheRemedy) {
  const Problem problem = potential_on_a_ring(300);
  const Kernel kernel = phase_kernel(problem);
  const Complex zero;
  check(midbf_kernel_set_coincident(kernel.get(), &zero));
  check(midbf_kernel_set_coincident(kernel.get(), nullptr));
  EXPECT_EQ(try_factorize(kernel, nullptr).status, MIDBF_ERROR_NOT_FINITE);
  EXPECT_TRUE(message_has("give the entry there as `coincident`"));
  EXPECT_TRUE(message_has("There x is ("));
  const Complex infinite(std::numeric_limits<double>::infinity());
  EXPECT_EQ(midbf_kernel_set_coincident(kernel.get(), &infinite), MIDBF_ERROR_NOT_FINITE);
  EXPECT_EQ(midbf_kernel_set_coincident(lines_kernel(problem).get(), &zero), MIDBF_ERROR_ARGUMENT);
}

TEST(Coincident, TheValueHoldsWhateverThePhaseIsThereAndNowhereElse) {
  const Problem problem{{1, {0.25, 0.0, 0.25, 3}},
                        {1, {-0.0, 0.25, 0.5, 0.25}},
                        [](const double* x, const double* xi) { return x[0] / xi[0] / 3; }};
  const Kernel kernel = phase_kernel(problem);
  const Complex value(0, 7);
  check(midbf_kernel_set_coincident(kernel.get(), &value));
  for (const auto& [row, column] : {std::pair{0, 1}, {0, 3}, {2, 1}, {2, 3}, {1, 0}}) {
    EXPECT_LT(std::abs(entry_of(kernel, row, column) - value), 1e-14);
  }
  EXPECT_LT(std::abs(entry_of(kernel, 0, 2) - problem.entry(0, 2)), 1e-14);
  EXPECT_THROW(entry_of(kernel, 3, 0), std::runtime_error);
}

// Each point's own coordinates start at `first`, among 16 random ones.
problems::Cloud among_riders(const problems::Cloud& own, int first) {
  problems::Cloud cloud = problems::uniform(16, own.size(), 0, 1, first + 1);
  for (int64_t i = 0; i < own.size(); ++i) {
    std::copy_n(own[i], own.dimension, &cloud.coordinates[16 * i + first]);
  }
  return cloud;
}

TEST(Riders, CostLittleWhereverThePositionStands) {
  const Problem plain = problems::make("radon2d-scattered", 48);
  const Options options = make_options(1e-3, MIDBF_METHOD_SHARED);
  const int64_t flops =
      statistic(factorize(phase_kernel(plain), options), MIDBF_STATISTIC_GEMM_FLOPS);
  for (const int first : {0, 13}) {
    const Problem laden{among_riders(plain.x, first), among_riders(plain.xi, first),
                        [&](const double* x, const double* xi) {
                          return plain.phase(x + first, xi + first) + x[15];
                        },
                        [](const double* /*x*/, const double* xi) { return 1 + xi[9]; }};
    const Factorization k = factorize(phase_kernel(laden), options);
    expect_accurate(laden, k, 1e-3);
    EXPECT_LT(statistic(k, MIDBF_STATISTIC_GEMM_FLOPS), 3 * flops / 2) << first;
    EXPECT_THROW(entry_kernel(laden), std::runtime_error);
    EXPECT_TRUE(message_has("`x` has 16 coordinates"));
  }
}

TEST(Grids, KeepTheirShapesInTheSavedForm) {
  const Problem problem = problems::make("radon2d", 12);
  const Factorization k =
      try_load(saved_bytes(factorize(phase_kernel(problem, make_grid(problem.x, {12, 1, 3, 4}),
                                                  make_points(problem.xi)),
                                     nullptr)))
          .result;
  const auto grid = [&](midbf_side side) {
    int64_t axes = 0;
    std::vector<int64_t> shape(MIDBF_MAX_AXES);
    check(midbf_factorization_get_grid(k.get(), side, &axes, shape.data()));
    shape.resize(axes);
    return shape;
  };
  EXPECT_EQ(grid(MIDBF_ROWS), (std::vector<int64_t>{12, 1, 3, 4}));
  EXPECT_EQ(grid(MIDBF_COLUMNS), std::vector<int64_t>{144});
}

}  // namespace
}  // namespace client
