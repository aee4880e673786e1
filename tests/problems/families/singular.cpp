// Kernels that are singular, or nearly so, where the two sets of points meet.

#include <cmath>
#include <numbers>

#include "problems/families/family.hpp"
#include "problems/quick_cis.hpp"

namespace problems {
namespace {

// Evenly spread points, about 1 across. Any run of them is a connected piece.
struct Scatterer {
  Cloud cloud;
  double spacing = 0;
  std::string name;
};

enum class Body { kSegment, kEllipse, kPlate, kSphere };

Scatterer scatterer_of(Body body, int64_t count) {
  using std::numbers::pi;
  const auto n = static_cast<double>(count);
  if (body == Body::kSegment) return {grid({{count}}), 1 / n, "segment"};
  if (body == Body::kPlate) {
    const int64_t side = std::lround(std::sqrt(n));
    return {grid({{side}, {side}}), 1 / std::sqrt(n), "plate"};
  }
  Scatterer scatterer = body == Body::kEllipse ? Scatterer{{2, {}}, pi / n, "ellipse"}
                                               : Scatterer{{3, {}}, std::sqrt(pi / n), "sphere"};
  std::vector<double>& out = scatterer.cloud.coordinates;
  for (int64_t i = 0; i < count; ++i) {
    const double t = (static_cast<double>(i) + 0.5) / n;
    if (body == Body::kEllipse) {
      out.insert(out.end(), {0.5 * quick_cis(t).real(), 0.3 * quick_cis(t).imag()});
    } else {  // Fibonacci's spiral
      const Complex ring =
          std::sqrt(t * (1 - t)) * quick_cis(std::numbers::phi * static_cast<double>(i));
      out.insert(out.end(), {ring.real(), ring.imag(), t - 0.5});
    }
  }
  return scatterer;
}

// A scatterer with enough points for `sides` sides.
Scatterer random_scatterer(int sides, Random& random, const Scope& scope) {
  const auto body = static_cast<Body>(random.index(4));
  return scatterer_of(body, sides * scope.sizes(body == Body::kSegment ? 1 : 2).draw(random));
}

// Waves between two sets at a distance `gap` from each other's space, at two points or more to a
// wavelength. Their size is profile(the distance within that space).
template <class Profile>
Specimen radiation(const Scatterer& scatterer, const Cloud& x, const Cloud& xi, double gap,
                   Profile profile, const std::string& detail, Random& random, const Scope& scope) {
  const double turns = scope.turns(0.5 / scatterer.spacing, random);
  const int dimension = x.dimension;
  const Problem problem{
      x, xi,
      [=](const double* a, const double* b) {
        return turns * std::sqrt(std::pow(distance(a, b, dimension), 2) + gap * gap);
      },
      [=](const double* a, const double* b) { return profile(distance(a, b, dimension)); }};
  return {tabulate(problem), std::to_string(x.size()) + " by " + std::to_string(xi.size()) +
                                 " points, " + scatterer.name + "; " + brief(turns) + " turns; " +
                                 detail};
}

// The decay of a wave in space or in the plane, without the self term.
Specimen green(const Scatterer& scatterer, const Cloud& x, const Cloud& xi, Random& random,
               const Scope& scope) {
  const bool in_space = random.index(2) == 0;
  const auto decay = [=](double r) { return r == 0 ? 0 : 1 / (in_space ? r : std::sqrt(r)); };
  return radiation(scatterer, x, xi, 0, decay, in_space ? "1/r" : "1/sqrt(r)", random, scope);
}

Specimen draw_single_layer(Random& random, const Scope& scope) {
  const Scatterer scatterer = random_scatterer(1, random, scope);
  return green(scatterer, scatterer.cloud, scatterer.cloud, random, scope);
}

Specimen draw_touching(Random& random, const Scope& scope) {
  const Scatterer scatterer = random_scatterer(2, random, scope);
  const auto& [dimension, all] = scatterer.cloud;
  const auto middle = all.begin() + scatterer.cloud.size() / 2 * dimension;
  return green(scatterer, {dimension, {all.begin(), middle}}, {dimension, {middle, all.end()}},
               random, scope);
}

// A screen that is parallel to its source, and close to it.
Specimen draw_screen(Random& random, const Scope& scope) {
  const Scatterer scatterer = random_scatterer(1, random, scope);
  const double gap = random.log_uniform(scatterer.spacing, 0.4);
  const auto obliquity = [=](double r) { return gap / (r * r + gap * gap); };
  return radiation(scatterer, scatterer.cloud, scatterer.cloud, gap, obliquity,
                   brief(gap) + " away", random, scope);
}

Specimen draw_beam(Random& random, const Scope& scope) {
  const Scatterer scatterer = random_scatterer(1, random, scope);
  const double points = random.log_uniform(1, 30);
  const double width = points * scatterer.spacing;
  const auto beam = [=](double r) { return std::exp(-std::pow(r / width, 2)); };
  return radiation(scatterer, scatterer.cloud, scatterer.cloud, 1, beam,
                   brief(points) + " points wide", random, scope);
}

}  // namespace

std::vector<Family> singular_families() {
  return {{"single-layer", 4, Form::kNone, draw_single_layer},
          {"touching", 3, Form::kNone, draw_touching},
          {"screen", 3, Form::kNone, draw_screen},
          {"beam", 3, Form::kNone, draw_beam}};
}

}  // namespace problems
