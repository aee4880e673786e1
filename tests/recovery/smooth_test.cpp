// Smooth phases, through every kind of kernel.
#include <cmath>
#include <thread>

#include "expect.hpp"
#include "kernel/callbacks.hpp"
#include "problems/random.hpp"
#include "problems/random_problem.hpp"
#include "shapes.hpp"
#include "simd/angles.hpp"

namespace midbf::testing {
namespace {

struct Named {
  const char* name;
  Index n;
  Index rank;  // at most, for an error of 2e-7
};

TEST(Smooth, MeetsTheTargetOnTheNamedProblemsByEveryAccess) {
  for (const Named named :
       {Named{"radon2d", 48, 12}, Named{"radon2d-unit", 48, 10}, Named{"radon2d-scattered", 48, 12},
        Named{"fio1d", 4096, 2}, Named{"fourier3d", 14, 3}, Named{"fourier3d-unit", 12, 3},
        Named{"helmholtz", 2560, 62}, Named{"hyperbolic", 48, 18},
        Named{"sphere-quarters", 2560, 22}}) {
    SCOPED_TRACE(named.name);
    const Problem problem = problems::make(named.name, named.n);
    for (const Via via :
         {Via::kPhase, Via::kEntries, Via::kTranspose, Via::kAdjoint, Via::kLines}) {
      const LowRankForm form = expect_recovered(problem, via, 2e-7).form;
      EXPECT_LE(form.phase_rank(), named.rank);
      EXPECT_EQ(form.amplitude_rank(), 0);
      EXPECT_EQ(piece_count(form, kRows), 1);
      EXPECT_EQ(piece_count(form, kColumns), 1);
    }
  }
}

TEST(Smooth, RankGrowsAsTheTargetTightens) {
  const Problem problem = problems::make("radon2d-unit", 40);
  Index last = 0;
  for (const double target : {2e-3, 2e-6, 2e-9, 2e-13}) {
    expect_recovered(problem, Via::kPhase, target);
    const Index rank = expect_recovered(problem, Via::kEntries, target).form.phase_rank();
    EXPECT_GT(rank, std::exchange(last, rank));
  }
}

TEST(Smooth, OperatorApplicationsAreFewAndBatchedAtAnySize) {
  for (const Index n : {64, 256}) {
    const Problem problem = problems::make("radon2d", n);
    Usage usage;
    expect_met(run(*kernel_of(problem, Via::kAdjoint, usage), 2e-7), problem, 2e-7);
    EXPECT_LE(usage.lines, 70);
    EXPECT_LT(2 * usage.calls, usage.lines);
  }
}

TEST(Smooth, HandlesTinyAndLopsidedSizes) {
  const Problem base = problems::make("radon2d", 1);
  for (const Index m : {0, 1, 2, 3, 7, 1500}) {
    for (const Index n : {0, 1, 2, 5, 1500}) {
      SCOPED_TRACE(::testing::Message() << m << " x " << n);
      const Problem problem{problems::uniform(2, m, 0, 1, 1), problems::uniform(2, n, -9, 9, 2),
                            base.phase};
      for (const Via via : {Via::kPhase, Via::kEntries, Via::kAdjoint}) {
        const Recovery result = run(problem, via, 1e-8);
        EXPECT_EQ(std::ssize(result.form.sides[kRows].scales), m);
        EXPECT_EQ(result.form.sides[kColumns].phase.columns(), n);
        EXPECT_EQ(result.cause, Cause::kNone);
        EXPECT_LE(m * n > 0 ? errors_of(result.form, problem).rms : 0, 1e-8);
      }
    }
  }
}

TEST(Smooth, PutsOneSidedTermsIntoTheScales) {
  Problem problem = problems::make("fio1d", 512);
  problem.phase = [](const double* x, const double* xi) {
    return 100 * std::sin(1e4 * x[0]) + std::exp(xi[0] / 50);
  };
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    EXPECT_EQ(expect_recovered(problem, via, 1e-9).form.phase_rank(), 0);
  }
}

// A triangulation of these points is full of chords, across which the phase aliases.
TEST(Smooth, FastPhasesOnCurvesInThePlaneTakeFewLines) {
  for (const uint64_t seed : {34, 1302, 1618}) {
    const auto [problem, description] =
        problems::random_problem(seed, {.dimensions = 3, .oversampling = 3});
    SCOPED_TRACE(description);
    Usage usage;
    const Recovery result = run(*kernel_of(problem, Via::kTranspose, usage), 1e-6);
    const Errors errors = errors_of(result.form, problem);
    EXPECT_EQ(result.cause, Cause::kNone);
    EXPECT_LE(errors.rms, 1e-6);
    EXPECT_LE(errors.worst_line, 2e-5);
    EXPECT_LE(usage.lines, 80);
  }
}

TEST(Smooth, WorksInFourDimensions) {
  const Problem problem{problems::uniform(4, 2000, 0, 1, 1), problems::uniform(4, 1500, -2, 2, 2),
                        [](const double* x, const double* xi) {
                          return x[0] * xi[0] + x[1] * xi[1] + x[2] * xi[2] + x[3] * xi[3];
                        }};
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    EXPECT_EQ(expect_recovered(problem, via, 1e-10).form.phase_rank(), 4);
  }
}

TEST(Smooth, RandomKernelsOnRandomShapesAreNeitherMissedNorRefused) {
  for (uint64_t seed = 0; seed < 24; ++seed) {
    const RandomCase c = random_case(seed);
    SCOPED_TRACE(c.description);
    expect_recovered(c.problem, Via::kPhase, c.target);
    expect_recovered(c.problem, seed % 2 == 0 ? Via::kAdjoint : Via::kEntries, c.target);
  }
}

SharedKernel samples_of(const Problem& problem, Index count) {
  const Both<Index> sizes{problem.x.size(), problem.xi.size()};
  const Both<std::vector<Index>> lines{midbf::Random(1).distinct(count, sizes[kRows]),
                                       midbf::Random(2).distinct(count, sizes[kColumns])};
  Matrix<double> rows(count, sizes[kColumns]);
  Matrix<double> columns(sizes[kRows], count);
  problem.phases(lines[kRows], all_indices(sizes[kColumns]), rows.data());
  problem.phases(all_indices(sizes[kRows]), lines[kColumns], columns.data());
  const Matrix<double> row_lines = transposed(rows.view());
  return make_samples_kernel(points_of(problem), {lines[kRows], lines[kColumns]},
                             {row_lines, columns});
}

TEST(GivenLines, SufficeOrAreReportedAsTooFew) {
  const Problem problem = problems::make("radon2d", 48);
  const Recovery enough = run(*samples_of(problem, 40), 1e-6);
  EXPECT_EQ(enough.cause, Cause::kNone);
  EXPECT_LE(errors_of(enough.form, problem).rms, 1e-6);
  for (const Index count : {1, 2, 8}) {
    const Recovery few = run(*samples_of(problem, count), 1e-6);
    EXPECT_EQ(few.cause, Cause::kTooFewLines);
    EXPECT_GT(few.form.error, 1e-6);
  }
  EXPECT_EQ(error_of([&] { run(*samples_of(problem, 0), 1e-6); }).cause(), Cause::kTooFewLines);
}

TEST(Threads, ChangeNoBitAndLeaveCallbacksOnTheCaller) {
  Problem problem = problems::make("radon2d-scattered", 132);
  problem.amplitude = [](const double* x, const double* xi) { return 2 + x[0] * xi[1] / 100; };
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> elsewhere = false;
  const SharedKernel kernel =
      make_entry_kernel(points_of(problem), [&](Indices rows, Indices columns, Complex* out) {
        if (std::this_thread::get_id() != caller) elsewhere = true;
        problem.entries(rows, columns, out);
      });
  const auto with = [&](Index threads, bool thread_safe) {
    Options options;
    options.threads = threads;
    return run(*decorate(kernel, nullptr, thread_safe), 1e-4, options).form;
  };
  const LowRankForm serial = with(1, false);
  for (const bool thread_safe : {false, true}) {
    const LowRankForm form = with(3, thread_safe);
    EXPECT_TRUE(thread_safe || !elsewhere);
    EXPECT_EQ(form.error, serial.error);
    for (const Side side : kSides) {
      EXPECT_TRUE(
          std::ranges::equal(form.sides[side].phase.values(), serial.sides[side].phase.values()));
      EXPECT_EQ(form.sides[side].scales, serial.sides[side].scales);
    }
  }
}

TEST(Polar, AgreesWithTheStandardLibrary) {
  problems::Random random(5);
  std::vector<Complex> values{
      0, 1, -1, {0, 1}, {0, -1}, {1, 1}, {-1e200, 1e200}, {1e-200, -3e-201}};
  while (values.size() < 2003) values.emplace_back(random.uniform(-1, 1), random.uniform(-1, 1));
  std::vector<double> moduli(values.size());
  std::vector<double> turns(values.size());
  const std::vector<Complex> ones(values.size(), 1);
  simd::convert(
      {std::ssize(values), values.data(), ones.data(), 1, -1, moduli.data(), turns.data()});
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(turns[i], std::arg(values[i]) / kTwoPi, 4e-16);
    EXPECT_NEAR(moduli[i], std::abs(values[i]), 2e-15 * std::abs(values[i]));
  }
}

TEST(Polar, ScalesFirstAndLeavesWeakValuesWithoutAnAngle) {
  problems::Random random(6);
  const Complex factor(0.3, -0.8);
  std::vector<Complex> values(101);
  std::vector<Complex> factors(values.size());
  for (Complex& value : values) value = {random.uniform(-1, 1), random.uniform(-1, 1)};
  for (Complex& value : factors) value = {random.uniform(-2, 2), random.uniform(-2, 2)};
  std::vector<double> moduli(values.size());
  std::vector<double> turns(values.size());
  const simd::Polar polar{std::ssize(values), values.data(), factors.data(), factor, 0.5,
                          moduli.data(),      turns.data()};
  const double departure = simd::convert(polar);
  double expected = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Complex scaled = values[i] * factor * factors[i];
    expected = std::max(expected, std::abs(std::abs(scaled) - 1));
    if (std::abs(values[i].real()) <= 0.5 && std::abs(values[i].imag()) <= 0.5) {
      EXPECT_TRUE(std::isnan(turns[i]));
    } else {
      EXPECT_NEAR(turns[i], std::arg(scaled) / kTwoPi, 1e-15);
    }
  }
  EXPECT_NEAR(departure, expected, 1e-14);
  values[7] = factors[7] = {1e300, 1e300};
  EXPECT_TRUE(std::isinf(simd::convert(polar)));
}

}  // namespace
}  // namespace midbf::testing
