#include "problems/irregular.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include "problems/sphere.hpp"

namespace problems {
namespace {

// x = i / n against the n frequencies from -n / 2 on.
Problem fourier_series(int64_t n) {
  const double half = static_cast<double>(n) / 2;
  return {grid({{n}}), grid({{n, -half, half}}),
          [](const double* x, const double* xi) { return x[0] * xi[0]; }};
}

double bent_phase(const double* x, const double* xi) {
  return x[0] * xi[0] + x[0] * x[0] * std::abs(xi[0]) / 4;
}

}  // namespace

Problem slanted_mute(int64_t n) {
  Problem problem = fourier_series(n);
  problem.amplitude = [size = static_cast<double>(n)](const double* x, const double* xi) {
    return std::abs(xi[0]) / size < x[0] + 0.1 ? 1 : 0;
  };
  return problem;
}

Problem zero_diagonal(int64_t n) {
  Problem problem = fourier_series(n);
  problem.amplitude = [size = static_cast<double>(n)](const double* x, const double* xi) {
    return std::abs((x[0] - 0.5) * size - xi[0]) < 0.5 ? 0 : 1;
  };
  return problem;
}

Problem deaf_sensor(int64_t n) {
  Problem problem = fourier_series(n);
  problem.phase = bent_phase;
  problem.amplitude = [sensor = problem.x[n * 1234 / 4000][0],
                       band = 0.175 * static_cast<double>(n) + 0.2](const double* x,
                                                                    const double* xi) {
    return x[0] == sensor && std::abs(xi[0] - band) < 30 ? 0 : 1;
  };
  return problem;
}

Problem flagged_entry(int64_t n) {
  Problem problem = fourier_series(n);
  problem.amplitude = [row = problem.x[n / 10][0], column = problem.xi[n / 3][0]](
                          const double* x, const double* xi) {
    return x[0] == row && xi[0] == column ? 5 : 1;
  };
  return problem;
}

Problem small_lens(int64_t n) {
  Problem problem = fourier_series(n);
  problem.phase = [size = static_cast<double>(n)](const double* x, const double* xi) {
    const double square = (std::pow((x[0] - 0.4) * size, 2) + std::pow(xi[0] - size / 8, 2)) / 100;
    return bent_phase(x, xi) + (square < 50 ? 0.2 * std::exp(-square) : 0);  // the rest rounds away
  };
  return problem;
}

Problem identity(int64_t n) {
  const Cloud points = uniform(1, n, 0, 1, 1);
  return {points, points, nullptr,
          [](const double* x, const double* y) { return x[0] == y[0] ? 1 : 0; }};
}

Problem narrow_beam(int64_t n) {
  return {
      grid({{n}}), grid({{n}}),
      [](const double* x, const double* y) {
        return 300 * std::sqrt(std::pow(x[0] - y[0], 2) + 1);
      },
      [](const double* x, const double* y) { return std::exp(-std::pow(500 * (x[0] - y[0]), 2)); }};
}

Problem single_layer(int64_t n) {
  Cloud points = hemisphere(n);
  const double radius = std::sqrt(static_cast<double>(n) / (2 * std::numbers::pi)) / 10;
  for (double& value : points.coordinates) value *= radius;
  return {points, points, nullptr, [](const double* x, const double* xi) -> Complex {
            const double r = distance(x, xi, 3);
            return r > 0 ? std::polar(1 / r, 2 * std::numbers::pi * r) : 0;
          }};
}

Problem scattered_fourier(int64_t n) {
  Problem problem = fourier_series(n);
  problem.x = uniform(1, n, 0, 1, 1);
  std::ranges::sort(problem.x.coordinates);
  return problem;
}

Problem mellin(int64_t n) {
  const double top = static_cast<double>(n) / (2 * std::log(1e8));
  return {log_spaced(n, 1e-4, 1e4), grid({{n, -top, top}}),
          [](const double* x, const double* xi) { return xi[0] * std::log(x[0]); }};
}

Problem angular_spectrum(Cloud x, Cloud k) {
  return {std::move(x), std::move(k),
          [](const double* point, const double* wave) {
            return point[0] * wave[0] + point[1] * std::sqrt(std::max(1 - wave[0] * wave[0], 0.0));
          },
          [](const double* point, const double* wave) {
            const double decay = std::sqrt(std::max(wave[0] * wave[0] - 1, 0.0));
            return std::exp(-2 * std::numbers::pi * point[1] * decay);
          }};
}

Problem damped_oscillations(Cloud times, Cloud rates, double quality) {
  return {std::move(times), std::move(rates),
          [turns = quality / (2 * std::numbers::pi)](const double* time, const double* rate) {
            return turns * time[0] * rate[0];
          },
          [](const double* time, const double* rate) { return std::exp(-time[0] * rate[0]); }};
}

}  // namespace problems
