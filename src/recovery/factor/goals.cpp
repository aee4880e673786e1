#include "recovery/factor/goals.hpp"

#include <cmath>

#include "recovery/access/sizes.hpp"

namespace midbf {
namespace {

constexpr double kMostNoise = 0.05;  // relative to the entries

}  // namespace

// Entries can be factorized without recovery, so it gives up on them sooner.
Index line_limit(const Kernel& kernel) { return kernel.access().entries ? 288 : 448; }

FitGoal phase_goal(const Kernel& kernel, double target, double size, const Options& options) {
  return {.name = "phase",
          .tolerance = target / kTwoPi,
          .rounding = 4 * kEpsilon * std::max(size, 1.0),
          .most_noise = kMostNoise / kTwoPi,
          .line_limit = line_limit(kernel),
          .rank_limit = options.phase_rank,
          .oversampling = options.phase_oversampling,
          .progress = {0.2, 0.8}};
}

FitGoal amplitude_goal(double target, double size, Index line_limit) {
  return {.name = "amplitude",
          .tolerance = target * size,
          .rounding = 16 * kEpsilon * size,
          .most_noise = kMostNoise * size,
          .line_limit = line_limit,
          .progress = {0, 0.2}};
}

double rounding_error(double size) { return 64 * kEpsilon * kTwoPi * std::max(size, 1.0); }

double concentration(const Both<std::vector<Complex>>& scales) {
  constexpr double kWorstLine = 10;  // the fits hold each line within this of the average
  double share = 1;                  // of the live entries, those that count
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
  return std::min(kWorstLine, 1 / std::cbrt(share));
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
  const std::size_t stride = values.size() / 256 | 1U;
  std::vector<double> sample;
  for (std::size_t i = 0; i < values.size(); i += stride) sample.push_back(values[i]);
  return root_mean_square(sample);
}

}  // namespace midbf
