// Phases of low rank.

#include <algorithm>
#include <array>
#include <cmath>

#include "problems/families/family.hpp"

namespace problems {
namespace {

Specimen draw_smooth(Random& random, const Scope& scope) {
  return specimen(random_problem(random.index(1 << 30), scope));
}

// Spreads the first axis from [0, 1] over [exp(-range), 1].
void stretch(Cloud& cloud, double range) {
  for (int64_t i = 0; i < cloud.size(); ++i) {
    double& value = cloud.coordinates[i * cloud.dimension];
    value = std::exp(range * (value - 1));
  }
}

// The phase is smooth in the points themselves, or as in a Mellin transform in their logarithm.
Specimen draw_decades(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const double decades = random.uniform(3, 10);
  const double range = decades * std::log(10);
  const int64_t variant = random.index(3);
  const bool logarithmic = variant == 2;
  if (!logarithmic) stretch(problem.x, range);
  if (variant == 1) stretch(problem.xi, range);
  Specimen result = specimen(
      drawn, brief(decades) + " decades in " + std::array{"x", "x and xi", "log x"}[variant]);
  if (logarithmic) stretch(result.table.x, range);
  return result;
}

// Layers along one side, each with its own speed.
Specimen draw_jumps(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const bool rows = random.index(2) == 0;
  const Cloud& side = rows ? problem.x : problem.xi;
  const Ramp depth(side.dimension, random);
  std::vector<double> interfaces(1 + random.index(4));
  for (double& level : interfaces) level = depth(side[random.index(side.size())]);
  const double contrast = random.log_uniform(0.01, 0.2);
  const auto layered = [&](const double* x, const double* xi, double turns) {
    const double here = depth(rows ? x : xi);
    const auto layer = std::ranges::count_if(interfaces, [&](double at) { return at < here; });
    return (1 - contrast * static_cast<double>(layer)) * turns;
  };
  return specimen(drawn,
                  std::to_string(interfaces.size()) + " jumps of " + brief(contrast) +
                      (rows ? " in x" : " in xi"),
                  layered);
}

}  // namespace

std::vector<Family> smooth_families() {
  return {{"plain", 30, Form::kLowRank, draw_smooth},
          {"decades", 5, Form::kLowRank, draw_decades},
          {"jumps", 5, Form::kLowRank, draw_jumps},
          {"wrapped", 5, Form::kWrapped, draw_smooth}};
}

}  // namespace problems
