// Piecewise smooth phases.
#include <cmath>
#include <map>
#include <set>

#include "expect.hpp"
#include "kernel/low_rank.hpp"

namespace midbf::testing {
namespace {

// The true piece of a point in the unit square or interval.
using Region = int (*)(const double*);

int whole(const double* /*p*/) { return 0; }
int intervals(const double* p) { return p[0] < 0.2 ? 0 : p[0] < 0.5 ? 1 : 2; }
int half_plane(const double* p) { return p[0] + 0.6 * p[1] > 0.8 ? 1 : 0; }
int disc(const double* p) { return std::hypot(p[0] - 0.4, p[1] - 0.55) < 0.283 ? 1 : 0; }

struct Layout {
  Region x;
  Region xi;
  int dimension = 2;
  bool scattered = false;
};

// Nyquist sampling, with jumps of `size` turns or so that depend on the other variable.
Problem with_jumps(Layout layout, Index n, double size) {
  const auto cloud = [&](uint64_t seed) {
    if (layout.dimension == 1) return problems::grid({{n * n}});
    return layout.scattered ? problems::uniform(2, n * n, 0, 1, seed) : problems::grid({{n}, {n}});
  };
  const auto frequency = static_cast<double>(layout.dimension == 1 ? n * n : n);
  return {cloud(1), cloud(2), [=](const double* x, const double* xi) {
            const int last = layout.dimension - 1;
            double sum = 0;
            for (int a = 0; a <= last; ++a) sum += frequency * x[a] * (xi[a] - 0.5);
            return sum + size * (layout.x(x) * std::sin(2 * xi[0] + xi[last]) +
                                 layout.xi(xi) * std::exp(x[0] - x[last] * x[last]) +
                                 0.37 * layout.x(x) * layout.xi(xi) * (1 + x[0] * xi[last]));
          }};
}

// No piece straddles a jump, and there are hardly more than there must be.
void expect_pieces(const LowRankForm& form, Side side, const Cloud& cloud, Region region) {
  std::map<int, std::set<int>> regions_in;
  std::set<int> regions;
  for (Index i = 0; i < cloud.size(); ++i) {
    regions_in[form.sides[side].pieces[i]].insert(region(cloud[i]));
    regions.insert(region(cloud[i]));
  }
  for (const auto& [piece, met] : regions_in)
    EXPECT_EQ(met.size(), 1) << line_name(side) << " piece " << piece;
  EXPECT_LE(regions_in.size(), regions.size() + 2) << line_name(side);
}

constexpr auto kLayouts = std::to_array<Layout>({{intervals, whole, 1},
                                                 {intervals, intervals, 1},
                                                 {whole, half_plane},
                                                 {disc, whole},
                                                 {disc, half_plane},
                                                 {whole, disc, 2, true},
                                                 {half_plane, disc, 2, true}});

TEST(Jumps, AtPointsAndAlongLinesAndCurvesAreRecoveredAndFound) {
  for (std::size_t k = 0; k < kLayouts.size(); ++k) {
    for (const double size : {0.3, 8.0}) {
      SCOPED_TRACE(::testing::Message() << "layout " << k << ", size " << size);
      const Problem problem = with_jumps(kLayouts[k], 64, size);
      for (const Via via : {Via::kPhase, Via::kAdjoint}) {
        const LowRankForm form = expect_recovered(problem, via, 1e-8).form;
        EXPECT_LE(form.phase_rank(), 10);
        expect_pieces(form, kRows, problem.x, kLayouts[k].x);
        expect_pieces(form, kColumns, problem.xi, kLayouts[k].xi);
      }
    }
  }
}

TEST(Jumps, ThatGrowWithNCostBoundedLinesAndPieces) {
  for (const Layout layout : {kLayouts[1], kLayouts[4], kLayouts[6]}) {
    for (const Index n : {48, 144}) {
      SCOPED_TRACE(::testing::Message() << "dimension " << layout.dimension << ", n " << n);
      const Problem problem = with_jumps(layout, n, static_cast<double>(n) / 8);
      Usage usage;
      const Recovery result = run(*kernel_of(problem, Via::kTranspose, usage), 1e-6);
      expect_met(result, problem, 1e-6);
      EXPECT_LE(usage.lines, 150);
      expect_pieces(result.form, kRows, problem.x, layout.x);
    }
  }
}

TEST(Jumps, InTheWaveSpeedAreRecovered) {
  Problem problem = problems::make("radon2d", 64);
  problem.phase = [](const double* x, const double* xi) {
    return x[0] * xi[0] + x[1] * xi[1] +
           (0.2 + 0.1 * x[0] + 0.25 * disc(x)) * std::hypot(xi[0], xi[1]);
  };
  const LowRankForm form = expect_recovered(problem, Via::kAdjoint, 1e-8).form;
  EXPECT_LE(form.phase_rank(), 4);
  expect_pieces(form, kRows, problem.x, disc);
  EXPECT_EQ(piece_count(form, kColumns), 1);
}

TEST(Jumps, AreRecoveredByThePapersMethods) {
  Problem problem{problems::grid({{600}}), problems::grid({{500}}),
                  [](const double* x, const double* xi) {
                    return 20 * x[0] * xi[0] + intervals(x) * (0.35 + 0.1 * xi[0]) +
                           intervals(xi) * (0.6 - 0.1 * x[0]);
                  }};
  for (const Unwrapping unwrapping : {Unwrapping::kTree, Unwrapping::kThirdOrder}) {
    Options options;
    options.unwrapping = unwrapping;
    const LowRankForm form = expect_recovered(problem, Via::kEntries, 1e-8, options).form;
    expect_pieces(form, kRows, problem.x, intervals);
    expect_pieces(form, kColumns, problem.xi, intervals);
  }
}

TEST(Jumps, InGivenFactorsAreFoundAndTheFactorsKept) {
  const Problem problem{problems::uniform(2, 20000, 0, 1, 1), problems::grid({{50}, {50}})};
  Matrix<double> u(2, problem.x.size());
  Matrix<double> v(2, problem.xi.size());
  for (Index i = 0; i < u.columns(); ++i) {
    u(0, i) = problem.x[i][0];
    u(1, i) = problem.x[i][1] + 0.5 * disc(problem.x[i]);
  }
  for (Index j = 0; j < v.columns(); ++j) {
    v(0, j) = 50 * problem.xi[j][0];
    v(1, j) = 50 * std::abs(problem.xi[j][1] - 0.5);
  }
  const Recovery result = run(*make_factor_kernel(points_of(problem), u, v), 1e-6);
  EXPECT_TRUE(std::ranges::equal(result.form.sides[kRows].phase.values(), u.values()));
  EXPECT_EQ(result.form.error, 0);
  expect_pieces(result.form, kRows, problem.x, disc);
  EXPECT_EQ(piece_count(result.form, kColumns), 1);
}

}  // namespace
}  // namespace midbf::testing
