// Where recovery stops short or refuses, and what it says then.
#include <cmath>
#include <numbers>

#include "expect.hpp"

namespace midbf::testing {
namespace {

TEST(Noise, GivesAKernelAboutAsGoodAndIsNotChased) {
  for (const char* name : {"radon2d", "radon2d-scattered"}) {
    const Problem problem = problems::make(name, 64);
    for (const double noise : {1e-4, 1e-8}) {
      SCOPED_TRACE(::testing::Message() << name << " with noise " << noise);
      Usage usage;
      const Recovery tight = run(*kernel_of(problem, Via::kAdjoint, usage, noise), 1e-11);
      EXPECT_EQ(tight.cause, Cause::kNoise);
      EXPECT_GT(tight.form.error, noise / 2);
      EXPECT_LT(tight.form.error, 4 * noise);
      EXPECT_LT(errors_of(tight.form, problem).rms, 3 * noise);
      EXPECT_LE(tight.form.phase_rank(), 14);
      EXPECT_EQ(tight.form.amplitude_rank(), 0);
      EXPECT_LE(usage.lines, 120);

      const Recovery loose = run(*kernel_of(problem, Via::kAdjoint, usage, noise), 6 * noise);
      EXPECT_EQ(loose.cause, Cause::kNone);
      EXPECT_LT(errors_of(loose.form, problem).rms, 6 * noise);
    }
  }
}

TEST(Noise, DoesNotSpoilATaperThatSinksBelowIt) {
  Problem problem = problems::make("radon2d", 64);
  for (const double decay : {0.002, 0.03}) {
    problem.amplitude = [=](const double* x, const double* xi) {
      return std::pow(std::sin(std::numbers::pi * x[0]), 2) *
             std::exp(-decay * (xi[0] * xi[0] + xi[1] * xi[1]));
    };
    const double size = std::sqrt(3.0 / 8 * std::numbers::pi / (2 * decay) / 4096);  // of an entry
    for (const double noise : {1e-16, 1e-8, 1e-4}) {
      SCOPED_TRACE(::testing::Message() << "decay " << decay << ", noise " << noise);
      Usage usage;
      const Recovery result = run(*kernel_of(problem, Via::kAdjoint, usage, noise * size), 1e-10);
      EXPECT_EQ(result.cause, noise < 1e-10 ? Cause::kNone : Cause::kNoise);
      EXPECT_LT(errors_of(result.form, problem).rms, std::max(1e-10, 6 * noise));
      EXPECT_LE(usage.lines, 160);
    }
  }
}

TEST(Rounding, OfALargePhaseIsNamed) {
  const Problem problem = problems::make("fio1d", 16384);
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    const Recovery result = run(problem, via, 2e-13);
    EXPECT_EQ(result.cause, Cause::kRounding);
    EXPECT_EQ(result.form.phase_rank(), 2);
    EXPECT_LT(errors_of(result.form, problem).rms, 5e-11);
  }
}

TEST(Rounding, RefusesAPhaseWithNoFractionLeft) {
  Problem problem = problems::make("fio1d", 100);
  problem.phase = [](const double* x, const double* xi) { return 1e200 * x[0] * xi[0]; };
  EXPECT_EQ(error_of([&] { run(problem, Via::kPhase, 1e-6); }).cause(), Cause::kRounding);
}

Problem random_phases(Index n) {
  Problem problem = problems::make("radon2d-unit", n);
  problem.phase = [](const double* x, const double* xi) {
    return std::fmod(1e5 * std::sin(1e3 * (x[0] + 71 * x[1] + 1) * (xi[0] + 53 * xi[1] + 1)), 1);
  };
  return problem;
}

void expect_refusal(const Problem& problem, Via via, Index most_lines) {
  Usage usage;
  const Error error = error_of([&] { run(*kernel_of(problem, via, usage), 2e-7); });
  EXPECT_EQ(error.status(), Status::kRecovery);
  EXPECT_TRUE(error.cause() == Cause::kUndersampled || error.cause() == Cause::kNotLowRank);
  EXPECT_LE(usage.lines + usage.entries / problem.x.size(), most_lines);
}

TEST(Refusal, OfKernelsWithNoSinglePhaseComesEarly) {
  for (const char* name : {"cosine", "hankel", "legendre"}) {
    SCOPED_TRACE(name);
    expect_refusal(problems::make(name, 2048), Via::kEntries, 250);
  }
  expect_refusal(random_phases(40), Via::kAdjoint, 12);
  expect_refusal(random_phases(40), Via::kPhase, 250);
}

TEST(Refusal, OfASingularPhaseIsBounded) {
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    expect_refusal(problems::make("sphere-halves", 2560), via, 600);
  }
}

TEST(Refusal, NamesUndersampling) {
  Problem problem = problems::make("radon2d-scattered", 40);
  for (double& value : problem.xi.coordinates) value *= 200;
  EXPECT_EQ(error_of([&] { run(problem, Via::kAdjoint, 1e-6); }).cause(), Cause::kUndersampled);
  expect_recovered(problem, Via::kPhase, 1e-6);
}

TEST(Refusal, NamesTheMemoryThatIsNeeded) {
  Options options;
  options.memory_limit = 1 << 20;
  for (const Via via : {Via::kPhase, Via::kEntries}) {
    const Error error = error_of([&] { run(problems::make("radon2d", 64), via, 1e-9, options); });
    EXPECT_EQ(error.status(), Status::kMemory);
  }
}

TEST(Progress, IsReportedByStageAndCanCancel) {
  const Problem problem = problems::make("radon2d", 32);
  std::vector<Stage> stages;
  Options options;
  options.progress = [&](const Progress& progress) {
    if (stages.empty() || stages.back() != progress.stage) stages.push_back(progress.stage);
    return true;
  };
  run(problem, Via::kEntries, 1e-6, options);
  EXPECT_EQ(stages, (std::vector{Stage::kPlan, Stage::kRecovery}));
  stages.clear();
  run(problem, Via::kPhase, 1e-6, options);
  EXPECT_EQ(stages, std::vector{Stage::kRecovery});

  options.progress = [](const Progress& progress) { return progress.stage != Stage::kRecovery; };
  EXPECT_EQ(error_of([&] { run(problem, Via::kEntries, 1e-6, options); }).status(),
            Status::kCancelled);
}

}  // namespace
}  // namespace midbf::testing
