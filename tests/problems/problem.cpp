#include "problems/problem.hpp"

#include <cmath>
#include <numbers>

namespace problems {

Complex Problem::entry(int64_t i, int64_t j) const {
  if (!phase) return amplitude ? amplitude(x[i], xi[j]) : 1.0;
  // Whole turns drop out exactly here; after scaling by 2 pi they would cost digits.
  const double turns = phase(x[i], xi[j]);
  const double angle = 2 * std::numbers::pi * (turns - std::rint(turns));
  const Complex wave(std::cos(angle), std::sin(angle));
  return amplitude ? amplitude(x[i], xi[j]) * wave : wave;
}

void Problem::phases(std::span<const int64_t> rows, std::span<const int64_t> cols,
                     double* out) const {
  for (const int64_t j : cols) {
    for (const int64_t i : rows) *out++ = phase(x[i], xi[j]);
  }
}

void Problem::entries(std::span<const int64_t> rows, std::span<const int64_t> cols,
                      Complex* out) const {
  for (const int64_t j : cols) {
    for (const int64_t i : rows) *out++ = entry(i, j);
  }
}

}  // namespace problems
