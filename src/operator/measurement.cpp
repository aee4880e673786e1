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
  std::vector<Index> order = all_indices(std::ssize(size));
  const auto last = order.begin() + std::min(count, std::ssize(order));
  std::ranges::partial_sort(order, last, std::greater(), [&](Index i) { return error(i); });
  return {order.begin(), last};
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
  profile.size[line] = profile.wrong[line] = 0;
  for (Index i = 0; i < exact.rows(); ++i) {
    profile.size[line] += std::norm(exact(i, k) / unit);
    profile.wrong[line] += std::norm(residual(i, k) / unit);
  }
  return profile.error(line);
}

double effective_rank(const Kernel& kernel, Random random) {
  constexpr Index kPoints = 2 * kLargestEffectiveRank;  // a square of noise has half its side
  const std::vector<Index> rows = random.distinct(kPoints, kernel.size(kRows));
  Matrix<Complex> block =
      read_block(kernel, kColumns, random.distinct(kPoints, kernel.size(kColumns)), rows);
  const double unit = typical_size(block);
  for (Complex& value : block.values()) value /= unit;
  Matrix<Complex> products(block.columns(), block.columns());
  gemm<Complex>(Op::kAdjoint, block, Op::kNone, block, products);
  const double size = squared_norm(block.view());
  return size > 0 ? size * size / squared_norm(products.view()) : 1;
}

}  // namespace midbf
