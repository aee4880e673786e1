// Smooth kernels with a flaw in a few entries.

#include <algorithm>
#include <bit>
#include <cmath>

#include "problems/families/family.hpp"

namespace problems {
namespace {

// A ball around a random point of a cloud, which holds `count` points.
class Ball {
 public:
  Ball(const Cloud& cloud, int64_t count, Random& random) {
    const double* centre = cloud[random.index(cloud.size())];
    centre_.assign(centre, centre + cloud.dimension);
    std::vector<double> distances(cloud.size());
    for (int64_t i = 0; i < cloud.size(); ++i) distances[i] = from_centre(cloud[i]);
    std::ranges::sort(distances);
    radius_ = (distances[count - 1] + distances[count]) / 2;
  }

  // The distance from the centre, in radii.
  double operator()(const double* point) const { return from_centre(point) / radius_; }

 private:
  double from_centre(const double* point) const {
    return distance(point, centre_.data(), static_cast<int>(centre_.size()));
  }

  std::vector<double> centre_;
  double radius_ = 0;
};

Specimen draw_lens(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const int64_t width = Sizes{4, 60}.draw(random);
  const Ball rows(problem.x, width, random);
  const Ball columns(problem.xi, width, random);
  const double turns = random.log_uniform(1e-3, 0.5);
  const auto bumped = [&](const double* x, const double* xi, double phase) {
    const double square = std::pow(rows(x), 2) + std::pow(columns(xi), 2);
    return phase + (square < 50 ? turns * std::exp(-square) : 0);  // the rest rounds away
  };
  return specimen(drawn, brief(turns) + " turns on " + std::to_string(width) + " points", bumped);
}

Specimen draw_deaf_band(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const int64_t width = Sizes{3, 100}.draw(random);
  const bool in_a_row = random.index(2) == 0;
  const Ball rows(problem.x, in_a_row ? 1 : width, random);
  const Ball columns(problem.xi, in_a_row ? width : 1, random);
  problem.amplitude = [=](const double* x, const double* xi) {
    return rows(x) < 1 && columns(xi) < 1 ? 0 : 1;
  };
  return specimen(drawn, std::to_string(width) + " zeros in a " + (in_a_row ? "row" : "column"));
}

uint64_t stirred(uint64_t hash, const double* point, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) {
    hash = (hash ^ std::bit_cast<uint64_t>(point[axis])) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  return hash;
}

// Scattered entries, picked by a hash of their two points, are dropped or too strong.
Specimen draw_flagged(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const double count = random.log_uniform(3, 3000);
  const double share = count / static_cast<double>(problem.x.size() * problem.xi.size());
  const auto limit = static_cast<uint64_t>(share * 0x1p64);
  const double gain = random.index(3) == 0 ? random.uniform(2, 20) : 0;
  problem.amplitude = [=, salt = random.index(1 << 30), dx = problem.x.dimension,
                       dxi = problem.xi.dimension](const double* x, const double* xi) {
    return stirred(stirred(salt, x, dx), xi, dxi) < limit ? gain : 1;
  };
  return specimen(drawn, "about " + brief(count) + " entries with gain " + brief(gain));
}

Specimen draw_zero_diagonal(Random& random, const Scope& scope) {
  RandomProblem drawn = plain_waves(random, scope);
  while (drawn.problem.x.dimension != drawn.problem.xi.dimension)
    drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  problem.xi = problem.x;
  problem.amplitude = [dimension = problem.x.dimension](const double* x, const double* xi) {
    return std::equal(x, x + dimension, xi) ? 0 : 1;
  };
  return specimen(drawn, "the first set on both sides");
}

}  // namespace

std::vector<Family> anomaly_families() {
  return {{"lens", 3, Form::kHiddenFlaw, draw_lens},
          {"deaf-band", 3, Form::kHiddenFlaw, draw_deaf_band},
          {"flagged", 3, Form::kHiddenFlaw, draw_flagged},
          {"zero-diagonal", 3, Form::kHiddenFlaw, draw_zero_diagonal}};
}

}  // namespace problems
