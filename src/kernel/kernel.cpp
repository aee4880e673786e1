#include "kernel/kernel.hpp"

#include <utility>

#include "base/error.hpp"
#include "kernel/reading.hpp"

namespace midbf {
namespace {

[[noreturn]] void unavailable(const char* what) {
  fail(Status::kInternal, "a kernel was asked for ", what, ", which it does not have");
}

}  // namespace

void Kernel::lines(Side side, Indices indices, View<Complex> out) const {
  lines_from_blocks(*this, &Kernel::entries, side, indices, out, nullptr);
}

void Kernel::phase_lines(Side side, Indices indices, View<double> out) const {
  lines_from_blocks(*this, &Kernel::phases, side, indices, out, nullptr);
}

void Kernel::amplitude_lines(Side side, Indices indices, View<Complex> out) const {
  lines_from_blocks(*this, &Kernel::amplitudes, side, indices, out, nullptr);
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

Matrix<Complex> random_block(const Kernel& kernel, Index points, Random random) {
  const std::vector<Index> rows = random.distinct(points, kernel.size(kRows));
  return read_block(kernel, kColumns, random.distinct(points, kernel.size(kColumns)), rows);
}

}  // namespace midbf
