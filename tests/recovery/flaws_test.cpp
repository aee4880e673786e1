// Kernels that have no good form, or hardly one: the cause is true, and giving up is cheap.
#include <cmath>

#include "expect.hpp"
#include "kernel/callbacks.hpp"
#include "recovery/access/wrapped_kernel.hpp"

namespace midbf::testing {
namespace {

Problem fourier_with(Index n, problems::Amplitude amplitude) {
  return {problems::grid({{n}}), problems::grid({{n}}),
          [=](const double* x, const double* xi) { return n * x[0] * (xi[0] - 0.5); },
          std::move(amplitude)};
}

Complex off_diagonal(const double* x, const double* xi) { return x[0] == xi[0] ? 0 : 1; }
Complex on_diagonal(const double* x, const double* xi) { return x[0] == xi[0] ? 1 : 0; }
Complex narrow_beam(const double* x, const double* xi) {
  return std::exp(-std::pow((x[0] - xi[0]) / 0.002, 2));
}
Complex flagged(const double* x, const double* xi) {
  const double hash = std::fmod(1e5 * (1 + std::sin(1e4 * (x[0] + 1) * (xi[0] + 2))), 1);
  return hash < 1e-3 ? 0.5 : 1;
}

TEST(OddEntries, AreNoNoise) {
  for (const auto amplitude : {off_diagonal, on_diagonal, flagged}) {
    const Problem problem = fourier_with(3000, amplitude);
    for (const Via via : {Via::kPhase, Via::kEntries, Via::kAdjoint}) {
      for (const double target : {1e-4, 1e-7}) {
        EXPECT_EQ(error_of([&] { run(problem, via, target); }).status(), Status::kRecovery)
            << "access " << static_cast<int>(via) << ", target " << target;
      }
    }
  }
}

// The largest error of a row or column, against its norm or a hundredth of the typical one.
double worst_line_error(const LowRankForm& form, const Problem& problem) {
  const Both<Index> sizes{problem.x.size(), problem.xi.size()};
  Both<std::vector<double>> wrong{std::vector<double>(sizes[0]), std::vector<double>(sizes[1])};
  Both<std::vector<double>> norms = wrong;
  double total = 0;
  for (Index i = 0; i < sizes[kRows]; ++i) {
    for (Index j = 0; j < sizes[kColumns]; ++j) {
      const Complex expected = problem.entry(i, j);
      const double error = std::norm(entry(form, i, j) - expected);
      total += std::norm(expected);
      for (const Side side : kSides) {
        wrong[side][side == kRows ? i : j] += error;
        norms[side][side == kRows ? i : j] += std::norm(expected);
      }
    }
  }
  double worst = 0;
  for (const Side side : kSides) {
    for (Index i = 0; i < sizes[side]; ++i) {
      worst =
          std::max(worst, wrong[side][i] / std::max(norms[side][i], 1e-4 * total / sizes[side]));
    }
  }
  return std::sqrt(worst);
}

// Waves that decay with depth by up to thirty orders of magnitude, and not at all at the surface.
TEST(EvanescentWaves, GetAFormThatHoldsInEveryLine) {
  const auto kz = [](const double* xi) {
    return std::sqrt(Complex(1 - std::pow(3 * xi[0] - 1.5, 2)));
  };
  const Problem problem{problems::grid({{30}, {20}}), problems::grid({{600}}),
                        [=](const double* x, const double* xi) {
                          return 45 * x[0] * xi[0] + 10 * x[1] * kz(xi).real();
                        },
                        [=](const double* x, const double* xi) {
                          return std::exp(-kTwoPi * 10 * x[1] * kz(xi).imag());
                        }};
  for (const double target : {1e-4, 1e-7}) {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      SCOPED_TRACE(::testing::Message() << "target " << target << ", seed " << seed);
      Options options;
      options.seed = seed;
      const Recovery given = run(problem, Via::kPhase, target, options);
      EXPECT_EQ(given.cause, Cause::kNone);
      EXPECT_LE(worst_line_error(given.form, problem), 20 * target);
      const Error error = error_of([&] {
        const Recovery read = run(problem, Via::kEntries, target, options);
        EXPECT_EQ(read.cause, Cause::kNone);
        EXPECT_LE(worst_line_error(read.form, problem), 20 * target);
      });
      EXPECT_TRUE(error.status() == Status::kSuccess || error.status() == Status::kRecovery);
    }
  }
}

TEST(HopelessAmplitudes, AreGivenUpAfterFewLines) {
  for (const auto amplitude : {on_diagonal, narrow_beam}) {
    const Problem problem = fourier_with(2000, amplitude);
    Index entries = 0;
    const Problem counted = fourier_with(2000, [&](const double* x, const double* xi) {
      ++entries;
      return problem.amplitude(x, xi);
    });
    for (const Via via : {Via::kPhase, Via::kEntries}) {
      entries = 0;
      EXPECT_EQ(error_of([&] { run(counted, via, 1e-7); }).status(), Status::kRecovery);
      EXPECT_LE(entries, 100 * 2000);
    }
  }
}

// What a recovery spends, or a negative number if that is more than the allowance.
double work_of(const Problem& problem, Via via, double allowance, Index threads = 1) {
  Options options;
  options.threads = threads;
  Context context(options);
  context.allow(allowance);
  Usage usage;
  const Error error =
      error_of([&] { recover(*kernel_of(problem, via, usage), nullptr, 1e-7, context); });
  EXPECT_TRUE(error.status() == Status::kSuccess || error.status() == Status::kOverspent);
  return error.status() == Status::kSuccess ? allowance - context.allowance() : -1;
}

TEST(Allowance, IsSpentByCountsAndEndsARecovery) {
  const Problem problem = problems::make("radon2d", 64);
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    const double work = work_of(problem, via, 1e12);
    EXPECT_GT(work, 0);
    EXPECT_EQ(work_of(problem, via, work, 2), work);
    EXPECT_LT(work_of(problem, via, work - 1), 0);
    // A phase is fitted on a sample, whose share of the work does not grow.
    const Index larger = via == Via::kPhase ? 256 : 128;
    EXPECT_GT(work_of(problems::make("radon2d", larger), via, 1e12), 2 * work);
  }
}

TEST(Allowance, KeepsQhullOutAndTheTreeTheSame) {
  const Cloud cloud = problems::uniform(3, 1000, 0, 1, 1);
  Context ample({});
  Context tight({});
  tight.allow(1e9);
  const Plan triangulated(points_of({cloud, cloud}), ample);
  const Plan searched(points_of({cloud, cloud}), tight);
  EXPECT_LT(searched.graph(kRows).edges.size(), triangulated.graph(kRows).edges.size());
  EXPECT_EQ(searched.path(kRows).parent, triangulated.path(kRows).parent);
}

TEST(NoisyTapers, LeaveTheEdgesSortedByLength) {
  Problem problem = problems::make("radon2d-scattered", 24);
  problem.amplitude = [](const double* x, const double* /*xi*/) { return std::exp(-9 * x[0]); };
  Context context({});
  const Plan plan(points_of(problem), context);
  Usage usage;
  const SharedKernel kernel = kernel_of(problem, Via::kEntries, usage);
  const WrappedKernel wrapped(*kernel, plan, {.noisy_when_weak = true}, 1e-9, context);
  const Graph& graph = wrapped.graph(kRows);
  EXPECT_TRUE(std::ranges::is_sorted(
      graph.edges, {}, [&](Edge edge) { return static_cast<float>(graph.length(edge)); }));
  // The tree still prefers strong edges, so it is not the shortest one.
  EXPECT_NE(wrapped.path(kRows).parent,
            recovery_path(graph.size(), graph.edges, wrapped.root(kRows)).parent);
}

}  // namespace
}  // namespace midbf::testing
