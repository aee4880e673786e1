#include "problems/recurrences.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace problems {
namespace {

// Its range holds the first terms, which are far below 1e-308 beyond a turning point, and its
// digits keep thousands of steps from adding noise.
using Wide = long double;

Cloud integers(int64_t count) { return grid({{count, 0, static_cast<double>(count)}}); }

double narrowed(Wide value) { return std::abs(value) < 1e-300L ? 0 : static_cast<double>(value); }

// Orthonormal functions, for which t p_k = b(k + 1) p_(k+1) + b(k) p_(k-1).
template <class Argument, class First, class Coupling>
Table three_terms(const Cloud& x, int64_t degrees, Argument argument, First first, Coupling b) {
  std::vector<Wide> coupling(degrees + 1);
  std::vector<Wide> inverse(degrees + 1);
  for (int64_t k = 1; k <= degrees; ++k) {
    coupling[k] = b(static_cast<Wide>(k));
    inverse[k] = 1 / coupling[k];
  }
  Table table = blank_table(x, integers(degrees));
  const int64_t rows = x.size();
  for (int64_t i = 0; i < rows; ++i) {
    const Wide t = argument(x[i][0]);
    Wide before = 0;
    Wide value = first(x[i][0]);
    for (int64_t k = 0; k < degrees; ++k) {
      table.entries[i + k * rows] = narrowed(value);
      const Wide next = (t * value - coupling[k] * before) * inverse[k + 1];
      before = value;
      value = next;
    }
  }
  return table;
}

}  // namespace

Table associated_legendre(const Cloud& theta, int64_t degrees, int64_t order) {
  const auto m = static_cast<Wide>(order);
  Wide square = 0.5L;
  for (int64_t k = 1; k <= order; ++k) square *= 1 + 0.5L / k;
  return three_terms(
      theta, degrees, [](Wide angle) { return std::cos(angle); },
      [&](Wide angle) { return std::sqrt(square) * std::pow(std::sin(angle), m); },
      [&](Wide k) { return std::sqrt(k * (k + 2 * m) / (4 * (k + m) * (k + m) - 1)); });
}

Table hermite_functions(const Cloud& x, int64_t degrees) {
  return three_terms(
      x, degrees, [](Wide t) { return t; },
      [](Wide t) { return std::exp(-t * t / 2) / std::pow(std::numbers::pi_v<Wide>, 0.25L); },
      [](Wide k) { return std::sqrt(k / 2); });
}

// Miller's method: downwards from an order at which J is below 1e-60, then scaled so that
// J_0 + 2 J_2 + 2 J_4 + ... = 1.
Table bessel_orders(const Cloud& x, int64_t orders) {
  Table table = blank_table(x, integers(orders));
  const int64_t rows = x.size();
  for (int64_t i = 0; i < rows; ++i) {
    const auto top = static_cast<int64_t>(x[i][0] + 30 * std::cbrt(x[i][0]) + 60);
    const Wide step = 2.0L / x[i][0];
    std::vector<Wide> j(top + 2);
    j[top] = 1;
    for (int64_t k = top; k > 0; --k) j[k - 1] = k * step * j[k] - j[k + 1];
    Wide sum = j[0];
    for (int64_t k = 2; k <= top; k += 2) sum += 2 * j[k];
    for (int64_t k = 0; k < std::min(top, orders); ++k) {
      table.entries[i + k * rows] = narrowed(j[k] / sum);
    }
  }
  return table;
}

Cloud gauss_angles(int64_t n) {
  const auto count = static_cast<double>(n);
  const double step = std::numbers::pi / (count + 0.5);
  return grid({{n, 0.75 * step, (count + 0.75) * step}});
}

}  // namespace problems
