#include "recovery/factor/goals.hpp"

#include <cmath>

#include "kernel/tolerance.hpp"
#include "recovery/access/sizes.hpp"

namespace midbf {
namespace {

// A line of the phase is a sum of four values, and one of the amplitude a product of several such.
constexpr double kLineRounding = 4 * kEpsilon;

}  // namespace

// Beyond these a form costs more than it saves. Entries can be factorized without recovery, so it
// gives up on them sooner.
Index line_limit(const Kernel& kernel) { return kernel.access().entries ? 288 : 448; }

FitGoal phase_goal(const Kernel& kernel, double target, double size, const Options& options) {
  return {.name = "phase",
          .tolerance = target / kTwoPi,
          .rounding = kLineRounding * std::max(size, 1.0),
          .most_noise = kMostNoise / kTwoPi,
          .line_limit = line_limit(kernel),
          .rank_limit = options.phase_rank,
          .oversampling = options.phase_oversampling,
          .progress = {0.2, 0.8}};
}

FitGoal amplitude_goal(double target, double size, Index line_limit) {
  return {.name = "amplitude",
          .tolerance = target * size,
          .rounding = 4 * kLineRounding * size,
          .most_noise = kMostNoise * size,
          .line_limit = line_limit,
          .progress = {0, 0.2}};
}

double rounding_error(double size) {
  return kAboveNoise * kLineRounding * kTwoPi * std::max(size, 1.0);
}

double concentration(Both<std::span<const Complex>> scales) {
  double share = 1;  // of the live entries, those that count
  for (const Side side : kSides) {
    const double top = largest_magnitude(scales[side]);
    double squares = 0;
    double fourths = 0;
    double live = 0;
    for (const Complex z : scales[side]) {
      const double square = z == 0.0 ? 0 : std::norm(z / top);
      squares += square;
      fourths += square * square;
      live += z == 0.0 ? 0 : 1;
    }
    if (live > 0) share *= squares * squares / (fourths * live);
  }
  return std::min(kWorstFittedLine, 1 / std::cbrt(share));
}

double root_mean_square(std::span<const double> values) {
  double top = 0;
  for (const double value : values) top = std::max(top, std::abs(value));
  if (top == 0) return 0;
  double sum = 0;
  for (const double value : values) sum += (value / top) * (value / top);
  return top * std::sqrt(sum / static_cast<double>(values.size()));
}

double typical_size(std::span<const double> values) {
  const std::size_t stride = values.size() / kSample | 1U;
  std::vector<double> sample;
  for (std::size_t i = 0; i < values.size(); i += stride) sample.push_back(values[i]);
  return root_mean_square(sample);
}

}  // namespace midbf
