#include "recovery/access/large_entry.hpp"

#include <cmath>
#include <vector>

#include "base/error.hpp"
#include "base/magnitude.hpp"
#include "recovery/access/batches.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

std::optional<Index> where_largest(std::span<const Complex> values) {
  const auto found = std::ranges::max_element(values, {}, [](Complex z) { return magnitude(z); });
  if (*found == 0.0) return std::nullopt;
  return found - values.begin();
}

// A product with a random vector shows every row that is not zero.
std::optional<Both<Index>> search_by_product(const Kernel& kernel, Random& random,
                                             Context& context) {
  Matrix<Complex> input(kernel.size(kColumns), 1);
  Matrix<Complex> output(kernel.size(kRows), 1);
  for (Complex& value : input.values()) value = random.unit();
  kernel.multiply(kColumns, input, output);
  const std::optional<Index> row = where_largest(output.values());
  if (!row) return std::nullopt;
  Index column = 0;
  read_kernel_lines(kernel, kRows, {&*row, 1}, context, [&](Index, std::span<const Complex> line) {
    column = where_largest(line).value_or(0);
  });
  return Both<Index>{*row, column};
}

}  // namespace

std::optional<Both<Index>> find_large_entry(const Kernel& kernel, Random random, Context& context) {
  if (kernel.access().products) return search_by_product(kernel, random, context);
  // Small blocks first. Thin ones find a few live points on one side.
  constexpr Index kGrowth = 32;
  constexpr Index kThin = 16;
  std::vector<Both<Index>> shapes;
  for (Index area = kBatchEntries / kGrowth / kGrowth; area <= kBatchEntries; area *= kGrowth) {
    const auto edge = static_cast<Index>(std::sqrt(area));
    shapes.insert(shapes.end(), {{edge, edge}, {area / kThin, kThin}, {kThin, area / kThin}});
  }
  for (const Both<Index> shape : shapes) {
    context.poll();
    const std::vector<Index> rows = random.distinct(shape[kRows], kernel.size(kRows));
    const std::vector<Index> columns = random.distinct(shape[kColumns], kernel.size(kColumns));
    const Reservation memory(context.budget(),
                             static_cast<double>(sizeof(Complex) * rows.size() * columns.size()),
                             "the search for an entry that is not zero");
    context.spend(steps(4 * std::ssize(rows) * std::ssize(columns)));
    Matrix<Complex> block(std::ssize(rows), std::ssize(columns));
    if (kernel.access().amplitude) {
      kernel.amplitudes(rows, columns, block);
    } else {
      kernel.entries(rows, columns, block);
    }
    if (const std::optional<Index> found = where_largest(block.values())) {
      return Both<Index>{rows[*found % block.rows()], columns[*found / block.rows()]};
    }
    if (block.size() == kernel.size(kRows) * kernel.size(kColumns)) return std::nullopt;
  }
  throw Error(Status::kRecovery,
              "every entry that recovery sampled is zero; leave out the points that are masked",
              Cause::kNotLowRank);
}

}  // namespace midbf
