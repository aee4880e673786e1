#include "recovery/reading.hpp"

#include <numeric>
#include <vector>

#include "base/error.hpp"

namespace midbf {
namespace {

constexpr Index kBatchEntries = Index{1} << 22;
constexpr Index kBlockEntries = Index{1} << 14;

// Fills `out` from calls of block(rows, columns, values).
template <class T, class Block>
void fill_from_blocks(const Kernel& kernel, Side side, Indices indices, View<T> out,
                      Context& context, const Block& block) {
  const Index step = std::max<Index>(kBlockEntries / out.columns, 64);
  const Range own = context.share(out.rows);
  const auto task = [&](Index chunk) {
    const Index first = own.first + chunk * step;
    std::vector<Index> others(std::min(step, own.last - first));
    std::iota(others.begin(), others.end(), first);
    const Indices rows = side == kRows ? indices : others;
    const Indices columns = side == kRows ? others : indices;
    Matrix<T> values(std::ssize(rows), std::ssize(columns));
    block(rows, columns, values.view());
    for (Index k = 0; k < out.columns; ++k) {
      for (Index i = 0; i < std::ssize(others); ++i) {
        out(first + i, k) = side == kRows ? values(k, i) : values(i, k);
      }
    }
  };
  if (kernel.access().concurrent) {
    context.for_each(ceil_div(own.size(), step), task);
  } else {
    for (Index chunk = 0; chunk * step < own.size(); ++chunk) {
      context.poll();
      task(chunk);
    }
  }
  for (Index k = 0; k < out.columns; ++k) context.pool(out.column(k), own);
}

// Fills `out`, which has no gaps, from a call of lines(indices, values).
template <class T, class Lines>
void fill_from_lines(Indices indices, View<T> out, Context& context, const Lines& lines) {
  const Range own = context.share(out.columns);
  if (own.size() > 0) {
    lines(indices.subspan(own.first, own.size()), out.column_range(own.first, own.size()));
  }
  context.pool(std::span(out.data, out.rows * out.columns),
               {own.first * out.rows, own.last * out.rows});
}

template <class T, class Fill>
void read_in_batches(const Kernel& kernel, Side side, Indices indices, Context& context,
                     LineSink<T> sink, Buffer<T>& room, const Fill& fill) {
  const Index length = kernel.size(opposite(side));
  // An operator also needs its input, which is as long as the side.
  const Index entries = length + (kernel.access().products ? kernel.size(side) : 0);
  const Index width = std::min(std::max<Index>(kBatchEntries / entries, 1), std::ssize(indices));
  const Reservation memory(context.budget(), static_cast<double>(sizeof(T) * width * entries),
                           "a batch of rows or columns");
  const View<T> values{at_least(room, length * width), length, width, length};
  for (Index first = 0; first < std::ssize(indices); first += width) {
    const Indices batch = indices.subspan(first, std::min(width, std::ssize(indices) - first));
    context.poll();
    fill(batch, values.column_range(0, std::ssize(batch)));
    for (Index k = 0; k < std::ssize(batch); ++k) sink(batch[k], values.column(k));
  }
}

std::optional<Index> where_largest(std::span<const Complex> values) {
  const auto found = std::ranges::max_element(values, {}, [](Complex z) { return std::abs(z); });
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

void LineRoom::widen(const Kernel& kernel, const Budget& budget) {
  constexpr Index kWidest = 24;
  const Index entries =
      std::min(kBatchEntries, kWidest * std::max(kernel.size(kRows), kernel.size(kColumns)));
  if (budget.available() < 64 * entries * Index{sizeof(Complex)}) return;
  at_least(values, entries);
  if (kernel.access().products) at_least(inputs, entries);
}

void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink) {
  LineRoom room;
  read_kernel_lines(kernel, side, indices, context, sink, room);
}

void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink, LineRoom& room) {
  read_in_batches(kernel, side, indices, context, sink, room.values,
                  [&](Indices batch, View<Complex> out) {
                    if (!kernel.access().entries) {
                      return fill_from_lines(batch, out, context, [&](auto... part) {
                        kernel.lines_with(room.inputs, side, part...);
                      });
                    }
                    fill_from_blocks(kernel, side, batch, out, context,
                                     [&](const auto&... block) { kernel.entries(block...); });
                  });
}

void read_phase_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                      LineSink<double> sink) {
  Buffer<double> room;
  read_in_batches(kernel, side, indices, context, sink, room, [&](Indices batch, View<double> out) {
    if (!kernel.access().entries) {
      return fill_from_lines(batch, out, context,
                             [&](auto... part) { kernel.phase_lines(side, part...); });
    }
    fill_from_blocks(kernel, side, batch, out, context,
                     [&](const auto&... block) { kernel.phases(block...); });
  });
}

void read_amplitude_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                          LineSink<Complex> sink) {
  Buffer<Complex> room;
  read_in_batches(kernel, side, indices, context, sink, room,
                  [&](Indices batch, View<Complex> out) {
                    fill_from_blocks(kernel, side, batch, out, context,
                                     [&](const auto&... block) { kernel.amplitudes(block...); });
                  });
}

std::optional<Both<Index>> find_large_entry(const Kernel& kernel, Random random, Context& context) {
  if (kernel.access().products) return search_by_product(kernel, random, context);
  // Small blocks first, then thin ones, which find a few live points on one side.
  constexpr auto kShapes = std::to_array<Both<Index>>(
      {{48, 48}, {512, 512}, {1 << 16, 16}, {16, 1 << 16}, {2048, 2048}});
  for (const Both<Index> shape : kShapes) {
    context.poll();
    const std::vector<Index> rows = random.distinct(shape[kRows], kernel.size(kRows));
    const std::vector<Index> columns = random.distinct(shape[kColumns], kernel.size(kColumns));
    const Reservation memory(context.budget(),
                             static_cast<double>(sizeof(Complex) * rows.size() * columns.size()),
                             "the search for an entry that is not zero");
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
