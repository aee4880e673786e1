#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "problems/cloud.hpp"

namespace problems {

using Complex = std::complex<double>;
using Phase = std::function<double(const double* x, const double* xi)>;
using Amplitude = std::function<Complex(const double* x, const double* xi)>;

// K(i, j) = amplitude(x[i], xi[j]) exp(2 pi i phase(x[i], xi[j])). The kernels are plain scalar
// code, as a user would write them, and may be called from several threads at once.
struct Problem {
  Cloud x;
  Cloud xi;
  Phase phase = nullptr;          // in turns; empty if the kernel has no single phase
  Amplitude amplitude = nullptr;  // empty means 1; the whole kernel if `phase` is empty

  [[nodiscard]] Complex entry(int64_t i, int64_t j) const;

  // Column-major blocks: out[i + j * rows.size()] belongs to (rows[i], cols[j]).
  void phases(std::span<const int64_t> rows, std::span<const int64_t> cols, double* out) const;
  void entries(std::span<const int64_t> rows, std::span<const int64_t> cols, Complex* out) const;
};

// The problem of that name (see catalogue.cpp), with n^2 points a side for radon2d* and hyperbolic,
// n^3 for fourier3d*, and otherwise n. The sphere-* meshes exist for n = 40, 160, 640, 2560, ...
// Throws std::invalid_argument for any other name or size.
Problem make(std::string_view name, int64_t n);

// Every name that `make` accepts.
std::vector<std::string_view> names();

}  // namespace problems
