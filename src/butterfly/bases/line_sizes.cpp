#include "butterfly/bases/line_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/magnitude.hpp"
#include "butterfly/bases/far_field.hpp"
#include "kernel/tolerance.hpp"

namespace midbf {
namespace {

// A size may be some times off. Where these miss a line's bulk, it only gets more digits than it
// needs.
constexpr Index kEntriesOfALine = 32;
constexpr Index kLinesAtOnce = 2048;  // a megabyte

// The root-mean-square entry of each line of `side`.
std::vector<double> sizes_of_lines(Side side, Both<Index> shape, BlockReader read, Random& random) {
  const Index length = shape[opposite(side)];
  const Index count = std::min(kEntriesOfALine, length);
  std::vector<Index> far;
  add_stratified(far, count, length, random);
  std::vector<double> sizes(shape[side]);
  for (Index first = 0; first < shape[side] && count > 0; first += kLinesAtOnce) {
    const Matrix<Complex> block =
        read(side, every_point({first, std::min(first + kLinesAtOnce, shape[side])}), far);
    const double unit = largest_magnitude(block.values());
    if (!std::isnormal(unit)) continue;
    const std::span<double> own = std::span(sizes).subspan(first, block.rows());
    for (Index j = 0; j < count; ++j) {
      for (Index i = 0; i < block.rows(); ++i) own[i] += std::norm(block(i, j) / unit);
    }
    for (double& size : own) size = unit * std::sqrt(size / static_cast<double>(count));
  }
  return sizes;
}

// Infinite if all are 0.
double typical_line(const std::vector<double>& sizes) {
  const double unit = sizes.empty() ? 0 : std::ranges::max(sizes);
  if (!std::isnormal(unit)) return std::numeric_limits<double>::infinity();
  double sum = 0;
  for (const double size : sizes) sum += std::norm(size / unit);
  return unit * std::sqrt(sum / static_cast<double>(sizes.size()));
}

}  // namespace

LineSizes survey_line_sizes(Both<Index> shape, BlockReader read, Random random) {
  LineSizes sizes;
  for (const Side side : kSides) sizes.relative[side] = sizes_of_lines(side, shape, read, random);
  // A sample that happens to meet a huge entry must not loosen anything. So the lesser estimate
  // counts, and no line counts as stronger than the typical one.
  const double least =
      std::min(typical_line(sizes.relative[kRows]), typical_line(sizes.relative[kColumns]));
  sizes.typical = std::isnormal(least) ? least : 1;
  for (const Side side : kSides) {
    for (double& size : sizes.relative[side]) {
      size = std::clamp(size / sizes.typical, kWeakestLine, 1.0);
    }
  }
  return sizes;
}

}  // namespace midbf
