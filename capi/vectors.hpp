// Checks on the arrays of an apply.
#pragma once

#include <cstdint>
#include <limits>

#include "base/matrix.hpp"
#include "guard.hpp"

namespace midbf::capi {

struct Vectors {
  View<const Complex> input;
  View<Complex> output;
};

// Checks one array, and returns whether it has any element.
inline bool check_batch(View<const Complex> vectors, const char* name) {
  constexpr Index kAddressable = std::numeric_limits<Index>::max() / 32;
  require(vectors.stride >= vectors.rows, "`", name, "_stride` is ", vectors.stride,
          ", but each vector has ", vectors.rows, " elements");
  if (vectors.rows == 0 || vectors.columns == 0) return false;
  require(vectors.data != nullptr, "`", name, "` is NULL");
  require(vectors.columns - 1 <= kAddressable / vectors.stride, "`count` times `", name,
          "_stride` is more than memory can hold");
  return true;
}

// Whether two batches, neither of them empty, share a byte. They may interleave without that.
inline bool overlap(View<const Complex> a, View<const Complex> b) {
  const auto first = reinterpret_cast<std::uintptr_t>(b.data);
  const std::uintptr_t first_end = first + b.rows * sizeof(Complex);
  const std::uintptr_t step = b.columns > 1 ? b.stride * sizeof(Complex) : 1;
  for (Index k = 0; k < a.columns; ++k) {
    const auto start = reinterpret_cast<std::uintptr_t>(a.data) + k * a.stride * sizeof(Complex);
    // The first vector of b that ends after this one starts.
    const std::uintptr_t next = start < first_end ? 0 : (start - first_end) / step + 1;
    if (next >= static_cast<std::uintptr_t>(b.columns)) return false;
    if (first + next * step < start + a.rows * sizeof(Complex)) return true;
  }
  return false;
}

// `shape` has the length of a vector on each side.
inline Vectors checked_vectors(const Both<Index>& shape, Operation operation, Index count,
                               const Complex* input, Index input_stride, Complex* output,
                               Index output_stride) {
  require(count >= 0, "`count` is ", count, "; it must not be negative");
  const Side from = input_side(operation);
  if (shape[kRows] + shape[kColumns] == 0) count = 0;
  Vectors vectors{{input, shape[from], count, input_stride},
                  {output, shape[opposite(from)], count, output_stride}};
  const bool has_input = check_batch(vectors.input, "input");
  const bool has_output = check_batch(vectors.output, "output");
  require(!(has_input && has_output && overlap(vectors.input, vectors.output)),
          "`input` and `output` overlap; an apply cannot work in place");
  // Empty vectors may be NULL, and must then stay so.
  if (!has_input) vectors.input.stride = 0;
  if (!has_output) vectors.output.stride = 0;
  return vectors;
}

}  // namespace midbf::capi
