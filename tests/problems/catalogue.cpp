// The named problems. "Example" refers to the paper's numerical results.

#include <array>
#include <cmath>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <string>
#include <utility>

#include "problems/legendre.hpp"
#include "problems/problem.hpp"
#include "problems/sphere.hpp"

namespace problems {
namespace {

using std::numbers::pi;

constexpr uint64_t kSeedX = 101;
constexpr uint64_t kSeedXi = 102;

double real(int64_t n) { return static_cast<double>(n); }

// The n integers in [-n/2, n/2).
Axis modes(int64_t n) { return {n, real(-(n / 2)), real(n - n / 2)}; }

// (i + 1/2) / n: the angles of the Chebyshev nodes, divided by pi.
Cloud midpoints(int64_t n) { return grid({{n, 0.5 / real(n), 1 + 0.5 / real(n)}}); }

Cloud degrees(int64_t n) { return grid({{n, 0, real(n)}}); }

double radon(const double* x, const double* xi) {
  const double s = 2 * pi * x[0];
  const double t = 2 * pi * x[1];
  const double a = (2 + std::sin(s) * std::sin(t)) / 16 * xi[0];
  const double b = (2 + std::cos(s) * std::cos(t)) / 16 * xi[1];
  return x[0] * xi[0] + x[1] * xi[1] + std::sqrt(a * a + b * b);
}

double dot3(const double* x, const double* xi) {
  return x[0] * xi[0] + x[1] * xi[1] + x[2] * xi[2];
}

// The phase of Example 3: sqrt(N) / 10 times the distance.
template <int kDimension>
Problem waves_between(std::pair<Cloud, Cloud> sides) {
  const double h = std::sqrt(real(sides.first.size())) / 10;
  return {std::move(sides.first), std::move(sides.second), [h](const double* x, const double* xi) {
            double sum = 0;
            for (int a = 0; a < kDimension; ++a) sum += (x[a] - xi[a]) * (x[a] - xi[a]);
            return h * std::sqrt(sum);
          }};
}

// Example 1 with frequencies up to the Nyquist limit.
Problem radon2d(int64_t n) { return {grid({{n}, {n}}), grid({modes(n), modes(n)}), radon}; }

// Example 1 as published, which barely oscillates.
Problem radon2d_unit(int64_t n) { return {grid({{n}, {n}}), grid({{n}, {n}}), radon}; }

Problem radon2d_scattered(int64_t n) {
  const double half = real(n) / 2;
  return {uniform(2, n * n, 0, 1, kSeedX), uniform(2, n * n, -half, half, kSeedXi), radon};
}

Problem fio1d(int64_t n) {
  return {grid({{n}}), grid({modes(n)}), [](const double* x, const double* xi) {
            return x[0] * xi[0] + (2 + std::sin(2 * pi * x[0])) / 8 * std::abs(xi[0]);
          }};
}

// Example 2 with frequencies up to the Nyquist limit.
Problem fourier3d(int64_t n) {
  const double half = real(n) / 2;
  return {uniform(3, n * n * n, 0, 1, kSeedX), uniform(3, n * n * n, -half, half, kSeedXi), dot3};
}

Problem fourier3d_grid(int64_t n) {
  return {grid({{n}, {n}, {n}}), grid({modes(n), modes(n), modes(n)}), dot3};
}

// Example 2 as published.
Problem fourier3d_unit(int64_t n) {
  return {uniform(3, n * n * n, 0, 1, kSeedX), uniform(3, n * n * n, 0, 1, kSeedXi), dot3};
}

// Two hemispheres, one radius apart.
Problem helmholtz(int64_t n) {
  Cloud upper = hemisphere(n);
  Cloud lower = upper;
  for (int64_t i = 0; i < n; ++i) lower.coordinates[3 * i + 2] = -upper[i][2] - 1;
  return waves_between<3>({std::move(upper), std::move(lower)});
}

// The seismic hyperbolic Radon transform in its own units: x is (time in s, slowness in s/m) and
// xi is (frequency in Hz, offset in m).
Problem hyperbolic(int64_t n) {
  return {grid({{n, 0, 4}, {n, 0, 6e-4}}), grid({{n, 0, real(n) / 16}, {n, 0, 5000}}),
          [](const double* x, const double* xi) {
            const double moveout = x[1] * xi[1];
            return xi[0] * std::sqrt(x[0] * x[0] + moveout * moveout);
          }};
}

// Example 3 as its text has it, with a phase that is singular along the seam.
Problem halves(int64_t n) { return waves_between<3>(sphere_halves(n)); }

// Example 3 as its authors ran it.
Problem quarters(int64_t n) { return waves_between<2>(sphere_quarters(n)); }

// cos(pi x k): the DCT-III.
Problem cosine(int64_t n) {
  return {midpoints(n), degrees(n), nullptr, [](const double* x, const double* k) -> Complex {
            const double turns = x[0] * k[0] / 2;
            return std::cos(2 * pi * (turns - std::rint(turns)));
          }};
}

// J0(pi x k): a Schloemilch series.
Problem hankel(int64_t n) {
  return {midpoints(n), degrees(n), nullptr,
          [](const double* x, const double* k) -> Complex { return ::j0(pi * x[0] * k[0]); }};
}

// P_k(cos(pi x)), normalised.
Problem legendre(int64_t n) {
  return {midpoints(n), degrees(n), nullptr,
          [p = std::make_shared<const Legendre>(n)](const double* x, const double* k) -> Complex {
            return (*p)(x[0], std::llround(k[0]));
          }};
}

struct Named {
  std::string_view name;
  Problem (*make)(int64_t n);
};

constexpr auto kCatalogue = std::to_array<Named>({
    {"radon2d", radon2d},
    {"radon2d-unit", radon2d_unit},
    {"radon2d-scattered", radon2d_scattered},
    {"fio1d", fio1d},
    {"fourier3d", fourier3d},
    {"fourier3d-grid", fourier3d_grid},
    {"fourier3d-unit", fourier3d_unit},
    {"helmholtz", helmholtz},
    {"hyperbolic", hyperbolic},
    {"sphere-halves", halves},
    {"sphere-quarters", quarters},
    {"cosine", cosine},
    {"hankel", hankel},
    {"legendre", legendre},
});

}  // namespace

Problem make(std::string_view name, int64_t n) {
  if (n < 0) throw std::invalid_argument("a problem's size cannot be negative");
  for (const Named& named : kCatalogue) {
    if (named.name == name) return named.make(n);
  }
  std::string message = "unknown problem '" + std::string(name) + "'; choose from";
  for (const Named& named : kCatalogue) message.append(" ").append(named.name);
  throw std::invalid_argument(message);
}

std::vector<std::string_view> names() {
  std::vector<std::string_view> all;
  all.reserve(kCatalogue.size());
  for (const Named& named : kCatalogue) all.push_back(named.name);
  return all;
}

}  // namespace problems
