#include "kernel/kernel.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/error.hpp"

namespace midbf {
namespace {

[[noreturn]] void unavailable(const char* what) {
  fail(Status::kInternal, "a kernel was asked for ", what, ", which it does not have");
}

// Reads whole lines in blocks that are small enough for a callback's temporaries to stay in cache.
template <class T, class Read>
void lines_from_blocks(Side side, Indices indices, View<T> out, const Read& read) {
  constexpr Index kBlockSize = Index{1} << 16;
  const Index count = std::ssize(indices);
  if (count == 0) return;
  const Index step = std::max<Index>(kBlockSize / count, 64);
  std::vector<Index> others;
  Buffer<T> values(count * std::min(step, out.rows));
  for (Index first = 0; first < out.rows; first += step) {
    const Index length = std::min(step, out.rows - first);
    others.resize(length);
    std::iota(others.begin(), others.end(), first);
    if (side == kRows) {
      read(indices, others, View<T>{values.data(), count, length, count});
    } else {
      read(others, indices, View<T>{values.data(), length, count, length});
    }
    for (Index k = 0; k < count; ++k) {
      for (Index i = 0; i < length; ++i) {
        out(first + i, k) = values[side == kRows ? k + i * count : i + k * length];
      }
    }
  }
}

}  // namespace

void Kernel::lines(Side side, Indices indices, View<Complex> out) const {
  lines_from_blocks(side, indices, out, [this](const auto&... block) { entries(block...); });
}

void Kernel::phase_lines(Side side, Indices indices, View<double> out) const {
  lines_from_blocks(side, indices, out, [this](const auto&... block) { phases(block...); });
}

void Kernel::amplitude_lines(Side side, Indices indices, View<Complex> out) const {
  lines_from_blocks(side, indices, out, [this](const auto&... block) { amplitudes(block...); });
}

Indices Kernel::fixed_lines(Side /*side*/) const { unavailable("fixed lines"); }

void Kernel::entries(Indices /*rows*/, Indices /*columns*/, View<Complex> /*out*/) const {
  unavailable("entries");
}

void Kernel::phases(Indices /*rows*/, Indices /*columns*/, View<double> /*out*/) const {
  unavailable("phases");
}

void Kernel::amplitudes(Indices /*rows*/, Indices /*columns*/, View<Complex> /*out*/) const {
  unavailable("amplitudes");
}

void Kernel::multiply(Side /*input_side*/, View<const Complex> /*input*/,
                      View<Complex> /*output*/) const {
  unavailable("products");
}

Matrix<Complex> read_block(const Kernel& kernel, Side side, Indices indices, Indices others) {
  const Indices rows = side == kRows ? indices : others;
  const Indices columns = side == kRows ? others : indices;
  Matrix<Complex> block(std::ssize(rows), std::ssize(columns));
  kernel.entries(rows, columns, block);
  return side == kRows ? transposed(block.view()) : std::move(block);
}

}  // namespace midbf
