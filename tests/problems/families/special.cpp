// Special functions, and kernels whose entries span a wide range of magnitudes.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "problems/families/family.hpp"
#include "problems/irregular.hpp"
#include "problems/quick_cis.hpp"
#include "problems/recurrences.hpp"

namespace problems {
namespace {

// Equally spaced or random points in (low, high).
Cloud random_line(double low, double high, Random& random, const Scope& scope) {
  const int64_t count = scope.on_a_line.draw(random);
  if (random.index(3) == 0) return uniform(1, count, low, high, random.index(1 << 30));
  const double half = (high - low) / static_cast<double>(2 * count);
  return grid({{count, low + half, high + half}});
}

Specimen described(Table table, const std::string& detail) {
  std::string description =
      std::to_string(table.x.size()) + " by " + std::to_string(table.xi.size()) + "; " + detail;
  return {std::move(table), std::move(description)};
}

// A real function of turns * x * xi, with a period of about 1.
Specimen of_product(Random& random, const Scope& scope, double (*wave)(double turns)) {
  const Cloud x = random_line(0, 1, random, scope);
  const Cloud xi = random_line(0, 1, random, scope);
  const double turns = scope.turns(static_cast<double>(std::min(x.size(), xi.size())) / 2, random);
  const auto entry = [=](const double* a, const double* b) { return wave(turns * a[0] * b[0]); };
  return described(tabulate({x, xi, nullptr, entry}), brief(turns) + " turns");
}

Specimen draw_cosine(Random& random, const Scope& scope) {
  return of_product(random, scope, [](double turns) { return quick_cis(turns).real(); });
}

Specimen draw_hankel(Random& random, const Scope& scope) {
  if (random.index(2) == 0) {
    return of_product(random, scope, [](double t) { return ::j0(2 * std::numbers::pi * t); });
  }
  return of_product(random, scope, [](double t) { return ::j1(2 * std::numbers::pi * t); });
}

Specimen draw_bessel_orders(Random& random, const Scope& scope) {
  const int64_t orders = scope.on_a_line.draw(random);
  const double reach = random.uniform(0.3, 2) * static_cast<double>(orders);
  return described(bessel_orders(random_line(0, reach, random, scope), orders),
                   "x up to " + brief(reach));
}

Specimen draw_legendre(Random& random, const Scope& scope) {
  const int64_t degrees = scope.on_a_line.draw(random);
  const int64_t order = random.index(4) == 0 ? random.index(10) : random.index(1000);
  const Cloud theta = random.index(2) == 0 ? gauss_angles(degrees)
                                           : random_line(0, std::numbers::pi, random, scope);
  return described(associated_legendre(theta, degrees, order), "order " + std::to_string(order));
}

Specimen draw_hermite(Random& random, const Scope& scope) {
  const int64_t degrees = scope.on_a_line.draw(random);
  const double reach = random.uniform(0.5, 1.15) * std::sqrt(2 * degrees);  // the turning point
  return described(hermite_functions(random_line(-reach, reach, random, scope), degrees),
                   "|x| up to " + brief(reach));
}

Specimen draw_evanescent(Random& random, const Scope& scope) {
  const int64_t depths = 5 + random.index(26);
  const int64_t across = scope.in_space.draw(random) / depths;
  const int64_t waves = scope.in_space.draw(random);
  const double top = random.uniform(1.1, 3);
  const double width = scope.turns(static_cast<double>(across), random) / (2 * top);
  const double depth = random.log_uniform(1, 20);
  return described(
      tabulate(angular_spectrum(grid({{across, -width / 2, width / 2}, {depths, 0, depth}}),
                                grid({{waves, -top, top}}))),
      brief(width) + " wavelengths wide, " + brief(depth) + " deep; |k| up to " + brief(top));
}

Specimen draw_damped(Random& random, const Scope& scope) {
  const double decades = random.uniform(2, 8);
  const double high = std::pow(10, decades / 2);
  const Cloud times = log_spaced(scope.on_a_line.draw(random), 1 / high, high);
  const Cloud rates = log_spaced(scope.on_a_line.draw(random), 1 / high, high);
  const double quality = random.log_uniform(1, 50);
  return described(tabulate(damped_oscillations(times, rates, quality)),
                   brief(decades) + " decades; " + brief(quality) + " radians for each decay by e");
}

}  // namespace

std::vector<Family> special_families() {
  return {{"cosine", 2, Form::kNone, draw_cosine},
          {"hankel", 2, Form::kNone, draw_hankel},
          {"bessel-orders", 2, Form::kNone, draw_bessel_orders},
          {"legendre", 4, Form::kNone, draw_legendre},
          {"hermite", 2, Form::kNone, draw_hermite},
          {"evanescent", 3, Form::kGiven, draw_evanescent},
          {"damped", 3, Form::kNone, draw_damped}};
}

}  // namespace problems
