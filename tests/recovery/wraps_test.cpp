// Phase callbacks that give the phase modulo 1.
#include <cmath>

#include "expect.hpp"

namespace midbf::testing {
namespace {

Problem wrapped_into(Problem problem, double lowest) {
  problem.phase = [phase = problem.phase, lowest](const double* x, const double* xi) {
    const double turns = phase(x, xi);
    return turns - std::floor(turns - lowest);
  };
  return problem;
}

TEST(WrappedPhase, CostsWhatItsEntriesCost) {
  for (const auto& [name, n] : {std::pair{"fio1d", 3000}, {"radon2d-scattered", 48}}) {
    const Problem problem = problems::make(name, n);
    Usage of_entries;
    const Recovery plain = run(*kernel_of(problem, Via::kEntries, of_entries), 1e-7);
    for (const double lowest : {-0.5, 0.0, 7.3}) {
      for (const Via via : {Via::kPhase, Via::kLines}) {
        SCOPED_TRACE(::testing::Message() << name << " from " << lowest);
        const Problem wrapped = wrapped_into(problem, lowest);
        Usage usage;
        const Recovery result = run(*kernel_of(wrapped, via, usage), 1e-7);
        expect_met(result, problem, 1e-7);
        EXPECT_LE(result.form.phase_rank(), plain.form.phase_rank() + 1);
        EXPECT_LE(usage.lines + usage.entries / problem.x.size(),
                  of_entries.entries / problem.x.size() + 25);
      }
    }
  }
}

TEST(WrappedPhase, IsFoundWhereItWrapsOnlyInACorner) {
  const Problem problem{problems::uniform(1, 2000, 0, 1, 1), problems::uniform(1, 1500, 0, 1, 2),
                        [](const double* x, const double* xi) { return 1.2 * x[0] * xi[0]; }};
  EXPECT_EQ(expect_recovered(wrapped_into(problem, 0), Via::kPhase, 1e-8).form.phase_rank(), 1);
}

TEST(WrappedPhase, KeepsItsAmplitudeApartAndMeansNothingUnderAMask) {
  Problem problem = wrapped_into(problems::make("radon2d", 40), -0.5);
  problem.amplitude = [](const double* x, const double* xi) {
    return x[0] < 0.2 ? 0 : Complex(1 + x[0] * xi[0] / 100, x[1] * xi[1] / 60);
  };
  problem.phase = [phase = problem.phase](const double* x, const double* xi) {
    return x[0] < 0.2 ? 0 : phase(x, xi);
  };
  const LowRankForm form = expect_recovered(problem, Via::kPhase, 1e-7).form;
  EXPECT_EQ(form.amplitude_rank(), 3);
  EXPECT_LE(form.phase_rank(), 13);
}

TEST(WrappedPhase, IsNotATruePhaseThatStaysWithinATurn) {
  const Problem problem{problems::uniform(2, 2000, 0, 1, 1), problems::uniform(2, 1500, 0, 1, 2),
                        [](const double* x, const double* xi) {
                          return 0.4999 * std::sin(3 * x[0] * xi[0] + 6 * x[1] - 6 * xi[1]);
                        }};
  Options options;
  options.progress = [](const Progress& progress) { return progress.stage != Stage::kPlan; };
  expect_recovered(problem, Via::kPhase, 1e-8, options);
}

TEST(WrappedPhase, MayBeATruePhaseWithAJumpOfNearlyATurn) {
  const Problem problem{problems::grid({{900}}), problems::grid({{800}}),
                        [](const double* x, const double* xi) {
                          return x[0] < 0.3 ? 0.99 * xi[0] * x[0] / 0.3 : 0.0;
                        }};
  EXPECT_EQ(expect_recovered(problem, Via::kPhase, 1e-8).form.phase_rank(), 1);
}

}  // namespace
}  // namespace midbf::testing
