#include "kernel/reading.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace midbf {
namespace {

// A callback's temporaries for a block of this size stay in cache, and its overhead is small.
constexpr Index kBlockEdge = 128;
constexpr Index kBlockEntries = kBlockEdge * kBlockEdge;

// Each process has made the lines `own`.
template <class T>
void pool_lines(View<T> out, Range own, Context& context) {
  context.pool(std::span(out.data, out.rows * out.columns),
               {own.first * out.rows, own.last * out.rows});
}

// Fills `out` from calls of read(indices, values), for a kernel that has no blocks.
template <class T, class Read>
void lines_on_request(Indices indices, View<T> out, Context& context, const Read& read) {
  if (out.stride != out.rows) {  // callbacks leave no gaps between lines
    Matrix<T> packed(out.rows, out.columns, Unset{});
    lines_on_request(indices, packed.view(), context, read);
    for (Index k = 0; k < out.columns; ++k) std::ranges::copy(packed.column(k), &out(0, k));
    return;
  }
  context.poll();
  const Range own = context.share(out.columns);
  if (own.size() > 0) {
    read(indices.subspan(own.first, own.size()), out.column_range(own.first, own.size()));
  }
  pool_lines(out, own, context);
}

// The lines `indices` at out.rows positions from `first`.
template <class T>
void read_tile(const Kernel& kernel, BlockMethod<T> read, Side side, Indices indices, Index first,
               View<T> out) {
  std::vector<Index> others(out.rows);
  std::iota(others.begin(), others.end(), first);
  if (side == kColumns && (out.stride == out.rows || out.columns == 1)) {
    return (kernel.*read)(others, indices, {out.data, out.rows, out.columns, out.rows});
  }
  const Indices rows = side == kRows ? indices : others;
  const Indices columns = side == kRows ? others : indices;
  Matrix<T> block(std::ssize(rows), std::ssize(columns), Unset{});
  (kernel.*read)(rows, columns, block);
  for (Index k = 0; k < out.columns; ++k) {
    if (side == kColumns) {
      std::ranges::copy(block.column(k), &out(0, k));
    } else {
      for (Index i = 0; i < out.rows; ++i) out(i, k) = block(k, i);
    }
  }
}

}  // namespace

template <class T>
void lines_from_blocks(const Kernel& kernel, BlockMethod<T> read, Side side, Indices indices,
                       View<T> out, Context* context, Index first) {
  if (out.rows == 0 || out.columns == 0) return;
  // Processes divide many lines among them, and a few by position.
  const bool by_lines = out.columns >= kBlockEdge && out.stride == out.rows;
  Range lines{0, out.columns};
  Range positions{0, out.rows};
  if (context != nullptr) {
    Range& divided = by_lines ? lines : positions;
    divided = context->share(divided.size());
  }
  const Index width = std::min(out.columns, std::max(kBlockEdge, kBlockEntries / out.rows));
  const Index height = kBlockEntries / width;
  const Index down = ceil_div(positions.size(), height);
  const Index tiles = down * ceil_div(lines.size(), width);
  const auto task = [&](Index tile) {
    const Index i = positions.first + tile % down * height;
    const Index k = lines.first + tile / down * width;
    const Index count = std::min(width, lines.last - k);
    read_tile(kernel, read, side, indices.subspan(k, count), first + i,
              out.block(i, k, std::min(height, positions.last - i), count));
  };
  if (context != nullptr && kernel.access().concurrent) {
    context->for_each(tiles, task);
  } else {
    for (Index tile = 0; tile < tiles; ++tile) {
      if (context != nullptr) context->poll();
      task(tile);
    }
  }
  if (context == nullptr) return;
  if (by_lines) return pool_lines(out, lines, *context);
  for (Index k = 0; k < out.columns; ++k) context->pool(out.column(k), positions);
}

template void lines_from_blocks(const Kernel&, BlockMethod<double>, Side, Indices, View<double>,
                                Context*, Index);
template void lines_from_blocks(const Kernel&, BlockMethod<Complex>, Side, Indices, View<Complex>,
                                Context*, Index);

template <class T>
void stream_lines(const Kernel& kernel, BlockMethod<T> read, Side side, Indices indices,
                  Context& context, std::type_identity_t<StretchUser<T>> use) {
  constexpr Index kPanelBlocks = 16;  // enough for some threads, and still in the last cache
  constexpr Index kStretch = 256;     // its user's temporaries stay in the first caches
  const Index length = kernel.size(opposite(side));
  const Index count = std::ssize(indices);
  const Index height =
      std::min(length, kPanelBlocks * (kBlockEntries / std::clamp<Index>(count, 1, kBlockEdge)));
  const Reservation memory(context.budget(), static_cast<double>(sizeof(T) * height * count),
                           "a stretch of rows or columns");
  Matrix<T> room(height | 1, count, Unset{});  // an odd stride spreads the lines over cache sets
  for (Index first = 0; first < length; first += height) {
    const View<T> panel = room.view().block(0, 0, std::min(height, length - first), count);
    lines_from_blocks(kernel, read, side, indices, panel, &context, first);
    context.for_each(ceil_div(panel.rows, kStretch), [&](Index task) {
      const Index top = task * kStretch;
      use(first + top, panel.block(top, 0, std::min(kStretch, panel.rows - top), count));
    });
  }
}

template void stream_lines(const Kernel&, BlockMethod<double>, Side, Indices, Context&,
                           StretchUser<double>);
template void stream_lines(const Kernel&, BlockMethod<Complex>, Side, Indices, Context&,
                           StretchUser<Complex>);

void read_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                Context& context) {
  Buffer<Complex> room;
  read_lines(kernel, side, indices, out, context, room);
}

void read_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                Context& context, Buffer<Complex>& room) {
  if (kernel.access().entries) {
    return lines_from_blocks(kernel, &Kernel::entries, side, indices, out, &context);
  }
  lines_on_request(indices, out, context,
                   [&](auto... part) { kernel.lines_with(room, side, part...); });
}

void read_phase_lines(const Kernel& kernel, Side side, Indices indices, View<double> out,
                      Context& context) {
  if (kernel.access().entries) {
    return lines_from_blocks(kernel, &Kernel::phases, side, indices, out, &context);
  }
  lines_on_request(indices, out, context, [&](auto... part) { kernel.phase_lines(side, part...); });
}

void read_amplitude_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                          Context& context) {
  lines_from_blocks(kernel, &Kernel::amplitudes, side, indices, out, &context);
}

}  // namespace midbf
