#include "operator/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "kernel/readers.hpp"
#include "kernel/reading.hpp"
#include "linalg/blas.hpp"

namespace midbf {
namespace {

// A tile and a callback's temporaries stay in the second-level cache, and a call into an
// interpreter still costs little beside it.
constexpr Index kTileEntries = Index{1} << 14;
constexpr Index kTileSide = 128;

std::vector<Index> run_of(Index first, Index count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

// Adds up all processes' values in the order of their ranks, a stretch at a time.
void add_over_processes(std::span<Complex> values, Context& context) {
  if (context.processes() == 1) return;
  for (Index first = 0; first < std::ssize(values); first += kTileEntries) {
    const auto own = values.subspan(first, std::min(kTileEntries, std::ssize(values) - first));
    const std::vector<Complex> all = context.pooled(std::vector<Complex>(own.begin(), own.end()));
    std::ranges::fill(own, Complex{});
    for (std::size_t k = 0; k < all.size(); ++k) own[k % own.size()] += all[k];
  }
}

}  // namespace

double Sketch::bytes(const Kernel& kernel, int threads) {
  constexpr Index kTileCopies = 3;  // its phases, its amplitudes and itself
  const Index points = kernel.size(kRows) + kernel.size(kColumns);
  const Index tile = std::min(kTileEntries, kernel.size(kRows) * kernel.size(kColumns));
  return sizeof(Complex) * static_cast<double>(2 * kCheckVectors * points +
                                               (kCheckVectors + 1) * kernel.size(kColumns) +
                                               kTileCopies * tile * threads);
}

Sketch::Sketch(const Kernel& kernel, Random random, Both<double> progress, Context& context)
    : memory_(context.budget(), bytes(kernel, context.threads()), "the complete check") {
  for (const Side side : kSides) {
    inputs_[side] = Matrix<Complex>(kernel.size(side), kCheckVectors, Unset{});
    for (Complex& value : inputs_[side].values()) value = random.unit();
    products_[side] = Matrix<Complex>(kernel.size(opposite(side)), kCheckVectors);
  }
  const auto report = [&](double done) {
    context.report(std::lerp(progress[0], progress[1], done));
  };
  if (kernel.access().products) {
    multiply(kernel, context);
  } else if (kernel.access().entries) {
    sum_tiles(kernel, report, context);
  } else {
    sum_lines(kernel, report, context);
  }
}

void Sketch::multiply(const Kernel& kernel, Context& context) {
  const Range own = context.share(kCheckVectors);
  for (const Side side : kSides) {
    Matrix<Complex>& products = products_[side];
    context.poll();
    kernel.multiply(side, inputs_[side].view().column_range(own.first, own.size()),
                    products.view().column_range(own.first, own.size()));
    context.pool(products.values(), {own.first * products.rows(), own.last * products.rows()});
  }
}

// Adds to the columns' products, and to `row_products`, which has the tile's rows.
void Sketch::add_tile(View<const Complex> tile, Both<Index> first, View<Complex> row_products) {
  const auto part = [&](Matrix<Complex>& vectors, Side side) {
    return vectors.view().block(first[side], 0, side == kRows ? tile.rows : tile.columns,
                                kCheckVectors);
  };
  gemm<Complex>(Op::kNone, tile, Op::kNone, part(inputs_[kColumns], kColumns), row_products, 1, 1);
  gemm<Complex>(Op::kTranspose, tile, Op::kNone, part(inputs_[kRows], kRows),
                part(products_[kRows], kColumns), 1, 1);
}

// Threads share the tiles of one panel of rows, and processes share the panels. Each tile has its
// own columns, and its rows' sums are added in order afterwards, so no bit depends on the threads.
void Sketch::sum_tiles(const Kernel& kernel, FunctionRef<void(double)> report, Context& context) {
  const Index rows = kernel.size(kRows);
  const Index columns = kernel.size(kColumns);
  const Index height = std::min(rows, kTileEntries / std::min(columns, kTileSide));
  const Index width = kTileEntries / height;
  const Index tiles = ceil_div(columns, width);
  const Range panels = context.share(ceil_div(rows, height));
  for (Index panel = panels.first; panel < panels.last; ++panel) {
    const Index top = panel * height;
    const std::vector<Index> own_rows = run_of(top, std::min(height, rows - top));
    Matrix<Complex> sums(std::ssize(own_rows), tiles * kCheckVectors);
    for_each_reader(kernel.access().concurrent, tiles, context, [&](Index t, OnCaller on_caller) {
      const std::vector<Index> own_columns =
          run_of(t * width, std::min(width, columns - t * width));
      Matrix<Complex> tile(sums.rows(), std::ssize(own_columns), Unset{});
      on_caller([&] {
        report(static_cast<double>((panel - panels.first) * tiles + t) /
               static_cast<double>(panels.size() * tiles));
        kernel.entries(own_rows, own_columns, tile);
      });
      add_tile(tile, {top, t * width}, sums.view().column_range(t * kCheckVectors, kCheckVectors));
    });
    for (Index k = 0; k < sums.columns(); ++k) {
      for (Index i = 0; i < sums.rows(); ++i) {
        products_[kColumns](top + i, k % kCheckVectors) += sums(i, k);
      }
    }
  }
  for (const Side side : kSides) add_over_processes(products_[side].values(), context);
}

void Sketch::sum_lines(const Kernel& kernel, FunctionRef<void(double)> report, Context& context) {
  const Index rows = kernel.size(kRows);
  const Index columns = kernel.size(kColumns);
  const Index width = std::min(columns, std::max(kCheckVectors, kTileEntries / rows));
  const Reservation memory(context.budget(), static_cast<double>(sizeof(Complex) * rows * width),
                           "the complete check");
  Matrix<Complex> room(rows, width, Unset{});
  for (Index first = 0; first < columns; first += width) {
    report(static_cast<double>(first) / static_cast<double>(columns));
    const View<Complex> lines = room.view().column_range(0, std::min(width, columns - first));
    read_lines(kernel, kColumns, run_of(first, lines.columns), lines, context);
    add_tile(lines, {0, first}, products_[kColumns]);
  }
}

}  // namespace midbf
