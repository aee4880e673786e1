#include "recovery/factor/form_error.hpp"

#include <cmath>
#include <numeric>

#include "recovery/access/batches.hpp"
#include "recovery/access/lines.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

constexpr Index kBlockSide = 128;  // one block of a callback
constexpr Index kFreshLines = 2;   // each costs a product, and shows every point of the other side

double largest_scale(const Factors& factors) { return largest_magnitude(factors.scales); }

// Points with probabilities that follow their squared scales.
std::vector<Index> draw(const Factors& factors, Index count, Random& random) {
  const double top = largest_scale(factors);
  std::vector<double> sums(factors.scales.size() + 1);
  std::transform_inclusive_scan(
      factors.scales.begin(), factors.scales.end(), sums.begin() + 1, std::plus(),
      [&](Complex z) { return std::norm(z / top); }, 0.0);
  return random.weighted(count, sums);
}

struct Squares {
  double error = 0;
  double total = 0;

  void add(Complex actual, Complex expected, double unit) {
    error += std::norm((actual - expected) / unit);
    total += std::norm(expected / unit);
  }
  double ratio() const { return error == 0 ? 0 : std::sqrt(error / total); }
};

double error_on_block(const Kernel& kernel, const LowRankForm& form, Random& random) {
  const std::vector<Index> rows = draw(form.sides[kRows], kBlockSide, random);
  const std::vector<Index> columns = draw(form.sides[kColumns], kBlockSide, random);
  Matrix<Complex> expected(kBlockSide, kBlockSide);
  Matrix<Complex> actual(kBlockSide, kBlockSide);
  kernel.entries(rows, columns, expected);
  form.entries(rows, columns, actual);
  Squares squares;
  for (Index j = 0; j < kBlockSide; ++j) {
    const double scale = std::abs(form.sides[kColumns].scales[columns[j]]);
    for (Index i = 0; i < kBlockSide; ++i) {
      squares.add(actual(i, j), expected(i, j),
                  scale * std::abs(form.sides[kRows].scales[rows[i]]));
    }
  }
  return squares.ratio();
}

double error_on_lines(const Kernel& kernel, const LowRankForm& form, Side side, Random& random,
                      Context& context) {
  std::vector<Index> lines = draw(form.sides[side], kFreshLines, random);
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  const double top = largest_scale(form.sides[opposite(side)]);
  std::vector<Squares> parts(ceil_div(kernel.size(opposite(side)), kChunk));
  read_kernel_lines(kernel, side, lines, context, [&](Index i, std::span<const Complex> line) {
    const double unit = top * std::abs(form.sides[side].scales[i]);
    for_chunks(context, std::ssize(line), [&](Index first, Index count) {
      std::vector<Index> others(count);
      std::iota(others.begin(), others.end(), first);
      Matrix<Complex> actual(side == kRows ? 1 : count, side == kRows ? count : 1);
      form.entries(side == kRows ? Indices(&i, 1) : others, side == kRows ? others : Indices(&i, 1),
                   actual);
      for (Index j = 0; j < count; ++j) {
        parts[first / kChunk].add(actual.data()[j], line[first + j], unit);
      }
    });
  });
  Squares sum;
  for (const Squares part : parts) sum = {sum.error + part.error, sum.total + part.total};
  return sum.ratio();
}

// Masked points are never drawn, so no line has shown where masked rows and columns cross. One
// masked row stands for them all, beside a live one.
double error_of_mask(const Kernel& kernel, const LowRankForm& form, Random& random,
                     Context& context) {
  const std::vector<Complex>& scales = form.sides[kRows].scales;
  std::vector<Index> masked;
  for (Index i = 0; i < kernel.size(kRows); ++i) {
    if (scales[i] == 0.0) masked.push_back(i);
  }
  const Both<Index> chosen{draw(form.sides[kRows], 1, random)[0],
                           masked[random.below(std::ssize(masked))]};
  const double top = largest_scale(form.sides[kRows]);
  const double unit = top * largest_scale(form.sides[kColumns]);
  Squares squares;
  read_kernel_lines(kernel, kRows, chosen, context, [&](Index i, std::span<const Complex> line) {
    for (std::size_t j = 0; j < line.size(); ++j) {
      if (i == chosen[0]) {
        squares.total += std::norm(line[j] / unit);
      } else if (form.sides[kColumns].scales[j] == 0.0) {
        squares.error += std::norm(line[j] / unit);
      }
    }
  });
  double live = 0;
  for (const Complex scale : scales) live += std::norm(scale / top);
  squares.total *= live / std::norm(scales[chosen[0]] / top);
  squares.error *= static_cast<double>(masked.size());
  return squares.ratio();
}

bool has_mask(const Factors& factors) {
  return std::ranges::any_of(factors.scales, [](Complex scale) { return scale == 0.0; });
}

}  // namespace

double form_error(const Kernel& kernel, const LowRankForm& form, Random random, Context& context) {
  if (largest_scale(form.sides[kRows]) == 0 || largest_scale(form.sides[kColumns]) == 0) return 1;
  const Index masks = std::ranges::count_if(form.sides, has_mask);
  const Index points = kernel.size(kRows) + kernel.size(kColumns);
  if (kernel.access().phase && kernel.access().entries && masks == 0) {
    context.spend(steps(4 * (points + kBlockSide * kBlockSide)));
    return error_on_block(kernel, form, random);
  }
  context.spend(steps(4 * (1 + kFreshLines) * points));
  const double rows = error_on_lines(kernel, form, kRows, random, context);
  const double columns = error_on_lines(kernel, form, kColumns, random, context);
  return std::hypot(std::hypot(rows, columns) / std::numbers::sqrt2,
                    masks == 2 ? error_of_mask(kernel, form, random, context) : 0);
}

}  // namespace midbf
