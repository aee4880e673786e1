// Smooth kernels that change abruptly across a surface in (x, xi).

#include <algorithm>
#include <cmath>

#include "problems/families/family.hpp"

namespace problems {
namespace {

enum class Outline { kSlanted, kCurved, kBand, kDisc };

// About `share` of a problem's entries: those where a random smooth function is largest.
class Region {
 public:
  Region(const Problem& problem, Outline outline, double share, Random& random)
      : outline_(outline), a_(problem.x.dimension, random), b_(problem.xi.dimension, random) {
    std::vector<double> heights(20000);
    for (double& value : heights) {
      const double* x = problem.x[random.index(problem.x.size())];
      value = height(x, problem.xi[random.index(problem.xi.size())]);
    }
    const auto cut = heights.end() - 1 - std::lround(share * static_cast<double>(heights.size()));
    std::ranges::nth_element(heights, cut);
    level_ = *cut;
  }

  bool holds(const double* x, const double* xi) const { return height(x, xi) >= level_; }

 private:
  double height(const double* x, const double* xi) const {
    const double a = a_(x);
    const double b = b_(xi);
    if (outline_ == Outline::kSlanted) return a - b;
    if (outline_ == Outline::kCurved) return std::sqrt(0.01 + a * a) - b;
    return outline_ == Outline::kBand ? std::abs(a - b) : a * a + b * b;
  }

  Outline outline_;
  Ramp a_;
  Ramp b_;
  double level_ = 0;
};

// Multiplies a region's entries by `gain`, and adds `turns` to their phase.
Specimen with_edge(Random& random, const Scope& scope, Outline outline, double share,
                   double gain = 0, double turns = 0) {
  RandomProblem drawn = plain_waves(random, scope);
  Problem& problem = drawn.problem;
  const Region region(problem, outline, share, random);
  if (gain != 1) {
    problem.amplitude = [=](const double* x, const double* xi) {
      return region.holds(x, xi) ? gain : 1;
    };
  }
  const Alteration delayed = [&](const double* x, const double* xi, double phase) {
    return region.holds(x, xi) ? phase + turns : phase;
  };
  return specimen(
      drawn,
      brief(100 * share) + "% with gain " + brief(gain) + " and " + brief(turns) + " turns more",
      turns == 0 ? nullptr : delayed);
}

template <Outline kOutline>
Specimen draw_mute(Random& random, const Scope& scope) {
  return with_edge(random, scope, kOutline, random.uniform(0.05, 0.6));
}

Specimen draw_aperture(Random& random, const Scope& scope) {
  const Outline outline = random.index(2) == 0 ? Outline::kBand : Outline::kDisc;
  return with_edge(random, scope, outline, random.uniform(0.2, 0.9));
}

Specimen draw_shadow(Random& random, const Scope& scope) {
  const auto outline = static_cast<Outline>(random.index(4));
  const double share = random.uniform(0.05, 0.6);
  const double jump = random.log_uniform(0.01, 0.99);
  return random.index(2) == 0 ? with_edge(random, scope, outline, share, 1 - jump)
                              : with_edge(random, scope, outline, share, 1, jump / 2);
}

Specimen draw_corner(Random& random, const Scope& scope) {
  return with_edge(random, scope, Outline::kSlanted, random.log_uniform(5e-5, 5e-3));
}

}  // namespace

std::vector<Family> edge_families() {
  return {{"slanted-mute", 3, Form::kNone, draw_mute<Outline::kSlanted>},
          {"curved-mute", 3, Form::kNone, draw_mute<Outline::kCurved>},
          {"aperture", 3, Form::kNone, draw_aperture},
          {"shadow", 4, Form::kNone, draw_shadow},
          {"clipped-corner", 2, Form::kHiddenFlaw, draw_corner}};
}

}  // namespace problems
