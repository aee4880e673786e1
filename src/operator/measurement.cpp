#include "operator/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/magnitude.hpp"
#include "kernel/reading.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "linalg/id.hpp"

namespace midbf {

double relative_error(double wrong, double size) {
  if (wrong == 0) return 0;
  const double error = std::sqrt(wrong / size);
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
}

double Profile::total_size() const { return std::reduce(size.begin(), size.end()); }
double Profile::total_wrong() const { return std::reduce(wrong.begin(), wrong.end()); }

void Profile::set_weakest() {
  weakest = kWeakestLine * kWeakestLine * total_size() / static_cast<double>(size.size());
}

std::vector<Index> Profile::worst(Index count) const {
  std::vector<Index> found;
  double bar = -1;  // the squared error of the last one, once there are enough
  for (Index i = 0; i < std::ssize(size) && count > 0; ++i) {
    if (bar >= 0 && wrong[i] <= bar * std::max(size[i], weakest)) continue;
    const auto worse = [&](Index other) { return error(other) >= error(i); };
    found.insert(std::ranges::partition_point(found, worse), i);
    if (std::ssize(found) < count) continue;
    found.resize(count);
    bar = error(found.back()) * error(found.back());
  }
  return found;
}

Spikes::Spikes(const Kernel& kernel, FastProduct fast, Side side, Indices lines, Context& context)
    : exact(kernel.size(opposite(side)), std::ssize(lines), Unset{}),
      residual(exact.rows(), exact.columns(), Unset{}) {
  read_lines(kernel, side, lines, exact, context);
  Matrix<Complex> units(kernel.size(side), exact.columns());
  for (Index k = 0; k < units.columns(); ++k) units(lines[k], k) = 1;
  fast(side, units, residual);
  std::transform(exact.data(), exact.data() + exact.size(), residual.data(), residual.data(),
                 std::minus());
}

double Spikes::record(Index k, Index line, double unit, Profile& profile) const {
  const double inverse = 1 / unit;
  double size = 0;
  double wrong = 0;
  for (Index i = 0; i < exact.rows(); ++i) {
    size += std::norm(exact(i, k) * inverse);
    wrong += std::norm(residual(i, k) * inverse);
  }
  profile.size[line] = size;
  profile.wrong[line] = wrong;
  return profile.error(line);
}

double effective_rank(const Kernel& kernel, Random random) {
  constexpr Index kPoints = 2 * kLargestEffectiveRank;  // a square of noise has half its side
  Matrix<Complex> block = random_block(kernel, kPoints, random);
  const double unit = typical_size(block);
  for (Complex& value : block.values()) value /= unit;
  Matrix<Complex> products(block.columns(), block.columns());
  gemm<Complex>(Op::kAdjoint, block, Op::kNone, block, products);
  const double size = squared_norm(block.view());
  return size > 0 ? size * size / squared_norm(products.view()) : 1;
}

}  // namespace midbf
