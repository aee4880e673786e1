// The paper's own unwrapping, its lemmas, and its parameters.
#include <cmath>

#include "expect.hpp"
#include "problems/random.hpp"
#include "recovery/unwrap/unwrapper.hpp"
#include "recovery/unwrap/walk.hpp"

namespace midbf::testing {
namespace {

Options with(Unwrapping unwrapping, double tau = 0) {
  Options options;
  options.unwrapping = unwrapping;
  options.jump_threshold = tau;
  return options;
}

// Unwraps a dozen rows and columns, and returns their largest disagreement where they cross.
double crossing_mismatch(const Problem& problem, Unwrapping unwrapping) {
  Context context(with(unwrapping));
  const Plan plan(points_of(problem), context);
  Usage usage;
  const SharedKernel kernel = kernel_of(problem, Via::kEntries, usage);
  WrappedKernel wrapped(*kernel, plan, {}, 1e-9, context);
  const auto unwrapper = make_walk_unwrapper(wrapped, context);
  unwrapper->start();
  for (const Side side : kSides)
    unwrapper->read(side, Random(side).distinct(12, kernel->size(side)));
  const Lines<double>& lines = unwrapper->lines();
  double mismatch = 0;
  for (const Index i : lines.indices(kRows)) {
    for (const Index j : lines.indices(kColumns)) {
      mismatch = std::max(mismatch, std::abs(lines.line(kRows, i)[j] - lines.line(kColumns, j)[i]));
    }
  }
  return mismatch;
}

// A phase that is random at every entry, so that only the bound on its differences can matter.
Problem tabulated(Cloud x, Cloud xi, const std::function<double(Index, Index)>& value) {
  const auto table = std::make_shared<Matrix<double>>(x.size(), xi.size());
  for (Index j = 0; j < xi.size(); ++j) {
    for (Index i = 0; i < x.size(); ++i) (*table)(i, j) = value(i, j);
  }
  Problem problem{std::move(x), std::move(xi)};
  problem.phase = [table, x0 = problem.x[0], xi0 = problem.xi[0], d = problem.x.dimension](
                      const double* p, const double* q) {
    return (*table)((p - x0) / d, (q - xi0) / d);
  };
  return problem;
}

TEST(Lemma1, RowsAndColumnsAgreeIfThirdDifferencesAreBelowOneSixteenth) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    problems::Random random(seed);
    // A quadratic in each variable has no third differences, however large its first ones are.
    std::array<double, 9> c{};
    for (double& value : c) value = random.uniform(-3, 3);
    const Problem problem =
        tabulated(problems::grid({{40}}), problems::grid({{50}}), [&](Index i, Index j) {
          double sum = random.uniform(-1, 1) / 129;
          for (int k = 0; k < 9; ++k) sum += c[k] * std::pow(i, k % 3) * std::pow(j, k / 3);
          return sum;
        });
    EXPECT_LT(crossing_mismatch(problem, Unwrapping::kThirdOrder), 1e-6);
  }
}

TEST(Lemma2, RowsAndColumnsAgreeIfStepsAlongThePathsAreBelowOneQuarter) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    problems::Random random(seed);
    const int dimension = 2 + static_cast<int>(seed % 2);
    const Cloud x = problems::uniform(dimension, 150, 0, 1, seed);
    const Cloud xi = problems::uniform(dimension, 120, 0, 1, seed + 100);
    Context context({});
    const Plan plan(points_of({x, xi}), context);
    Both<std::vector<double>> drift;  // over many turns, in steps below 1/8
    for (const Side side : kSides) {
      const Path& path = plan.path(side);
      drift[side].resize(path.size());
      for (const Node i : std::span(path.order).subspan(1)) {
        drift[side][i] = drift[side][path.parent[i]] + random.uniform(0.05, 0.125);
      }
    }
    const Problem problem = tabulated(x, xi, [&](Index i, Index j) {
      return drift[kRows][i] * std::cos(drift[kColumns][j] / 8) + random.uniform(0, 0.12);
    });
    EXPECT_LT(crossing_mismatch(problem, Unwrapping::kTree), 1e-12);
  }
}

// The mean number of discontinuous points in a column of the paper's Example 2.
double mean_jumps(const Problem& problem, const Plan& plan, double tau) {
  constexpr Index kColumnsTried = 20;
  double jumps = 0;
  for (Index j = 0; j < kColumnsTried; ++j) {
    std::vector<double> turns(problem.x.size());
    for (Index i = 0; i < problem.x.size(); ++i) turns[i] = std::arg(problem.entry(i, j)) / kTwoPi;
    jumps += Walk(plan.path(kRows), 1).detect_jumps(turns, tau);
  }
  return jumps / kColumnsTried;
}

TEST(TauTable, JumpsGrowAsTauFallsAndVanishAsThePointsGetDenser) {
  std::vector<std::array<double, 4>> table;
  for (const Index n : {8, 16, 32}) {
    const Problem problem = problems::make("fourier3d-unit", n);
    Context context({});
    const Plan plan(points_of(problem), context);
    table.push_back({mean_jumps(problem, plan, 1. / 4), mean_jumps(problem, plan, 1. / 6),
                     mean_jumps(problem, plan, 1. / 8), mean_jumps(problem, plan, 1. / 10)});
    EXPECT_TRUE(std::ranges::is_sorted(table.back()));
    EXPECT_LT(table.back()[0], 0.5);
  }
  EXPECT_GT(table[0][3], 20);
  EXPECT_LT(table[1][3], table[0][3] / 5);
  EXPECT_EQ(table[2][3], 0);
}

TEST(ThirdOrder, FindsExactlyTheJumpsOfAFastVector) {
  std::vector<Edge> edges;
  for (Node i = 1; i < 300; ++i) edges.push_back({i - 1, i});
  std::vector<double> turns(300);
  for (int i = 0; i < 300; ++i) {
    turns[i] = std::remainder(0.01 * i * i + (i >= 100 ? 0.3 : 0) + (i >= 222 ? 0.45 : 0), 1);
  }
  Walk walk(recovery_path(300, edges, 0), 3);
  EXPECT_EQ(walk.detect_jumps(turns, 1.0 / 16), 2);
  EXPECT_EQ(walk.seeds(), (std::vector<Index>{0, 1, 2, 100, 101, 102, 222, 223, 224}));
}

TEST(ThirdOrder, RecoversAOneDimensionalOperatorAtNyquistSampling) {
  const Problem problem = problems::make("fio1d", 2048);
  const Recovery result =
      expect_recovered(problem, Via::kAdjoint, 1e-6, with(Unwrapping::kThirdOrder));
  EXPECT_LE(result.form.phase_rank(), 4);
}

TEST(ThirdOrder, RefusesPointsThatAreNoUniformLine) {
  const Error error = error_of([] {
    run(problems::make("radon2d-unit", 16), Via::kEntries, 1e-6, with(Unwrapping::kThirdOrder));
  });
  EXPECT_EQ(error.status(), Status::kArgument);
}

TEST(Tree, RecoversThePapersExamples) {
  for (const auto& [name, n] :
       {std::pair{"radon2d-unit", 48}, {"fourier3d-unit", 12}, {"sphere-quarters", 2560}}) {
    SCOPED_TRACE(name);
    expect_recovered(problems::make(name, n), Via::kTranspose, 1e-8, with(Unwrapping::kTree));
  }
}

TEST(Tree, RaisesATauThatFindsTooManyJumps) {
  const Problem problem = problems::make("fourier3d-unit", 12);
  Usage usage;
  expect_met(run(*kernel_of(problem, Via::kAdjoint, usage), 1e-9, with(Unwrapping::kTree, 0.01)),
             problem, 1e-9);
  EXPECT_LT(usage.lines, 70);
}

TEST(Tree, SaysSoWhenThePhaseTurnsTooFast) {
  const Error error = error_of(
      [] { run(problems::make("radon2d", 64), Via::kEntries, 1e-6, with(Unwrapping::kTree)); });
  EXPECT_EQ(error.cause(), Cause::kUndersampled);
}

TEST(Parameters, RLimitsTheRankAndQSetsTheLines) {
  const Problem problem = problems::make("radon2d-unit", 48);
  Options options;
  options.phase_rank = 5;
  const Recovery limited = run(problem, Via::kAdjoint, 1e-10, options);
  EXPECT_EQ(limited.form.phase_rank(), 5);
  EXPECT_EQ(limited.cause, Cause::kRankLimit);
  EXPECT_NEAR(std::log(limited.form.error / errors_of(limited.form, problem).rms), 0, std::log(3));

  options.phase_rank = 0;
  options.phase_oversampling = 6;
  Usage usage;
  const Recovery sampled = run(*kernel_of(problem, Via::kLines, usage), 1e-6, options);
  expect_met(sampled, problem, 1e-6);
  EXPECT_GE(usage.lines, 2 * 6 * sampled.form.phase_rank());
}

TEST(Parameters, RAndQTogetherGiveTheRandomizedSvd) {
  const Problem problem = problems::make("radon2d-unit", 48);
  Options options;
  options.phase_oversampling = 2;
  for (const Via via : {Via::kLines, Via::kAdjoint}) {
    options.phase_rank = 20;
    Usage usage;
    const Recovery result = run(*kernel_of(problem, via, usage), 1e-8, options);
    expect_met(result, problem, 1e-8);
    EXPECT_LE(result.form.phase_rank(), 12);
    EXPECT_GE(usage.lines, 4 * 40);
    EXPECT_LE(usage.lines, 6 * 40);

    options.phase_rank = 5;
    const Recovery limited = run(problem, via, 1e-8, options);
    EXPECT_EQ(limited.form.phase_rank(), 5);
    EXPECT_EQ(limited.cause, Cause::kRankLimit);
  }
}

TEST(Parameters, NeitherLiftsTheLimitOnLines) {
  const Problem hopeless = problems::make("sphere-halves", 2560);
  const Problem smooth = problems::make("fio1d", 2560);
  for (const auto& [r, q] :
       {Both<Index>{5000, 0}, {5000, 3}, {0, 5000}, {kMaxPoints, kMaxPoints}}) {
    Options options;
    options.phase_rank = r;
    options.phase_oversampling = q;
    Usage usage;
    if (r == 5000) {
      const SharedKernel kernel = kernel_of(hopeless, Via::kPhase, usage);
      EXPECT_EQ(error_of([&] { run(*kernel, 2e-7, options); }).cause(), Cause::kNotLowRank);
    } else {
      expect_met(run(*kernel_of(smooth, Via::kPhase, usage), 2e-7, options), smooth, 2e-7);
    }
    EXPECT_LE(usage.entries / 2560, 2 * (288 + 24));
  }
}

}  // namespace
}  // namespace midbf::testing
