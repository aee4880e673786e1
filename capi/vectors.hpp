// Checks on the arrays of an apply.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "base/matrix.hpp"
#include "guard.hpp"

namespace midbf::capi {

struct Vectors {
  View<const Complex> input;
  View<Complex> output;
};

// The bytes from the first element of the first vector to the last of the last.
inline std::uintptr_t extent(View<const Complex> vectors, const char* name) {
  constexpr Index kAddressable = std::numeric_limits<Index>::max() / 32;
  require(vectors.stride >= vectors.rows, "`", name, "_stride` is ", vectors.stride,
          ", but each vector has ", vectors.rows, " elements");
  if (vectors.rows == 0 || vectors.columns == 0) return 0;
  require(vectors.data != nullptr, "`", name, "` is NULL");
  require(vectors.columns - 1 <= kAddressable / vectors.stride, "`count` times `", name,
          "_stride` is more than memory can hold");
  return ((vectors.columns - 1) * vectors.stride + vectors.rows) * sizeof(Complex);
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
  const std::uintptr_t input_bytes = extent(vectors.input, "input");
  const std::uintptr_t output_bytes = extent(vectors.output, "output");
  const auto in = reinterpret_cast<std::uintptr_t>(input);
  const auto out = reinterpret_cast<std::uintptr_t>(output);
  require(std::max(in, out) >= std::min(in + input_bytes, out + output_bytes),
          "`input` and `output` overlap; an apply cannot work in place");
  // Empty vectors may be NULL, and must then stay so.
  if (input_bytes == 0) vectors.input.stride = 0;
  if (output_bytes == 0) vectors.output.stride = 0;
  return vectors;
}

}  // namespace midbf::capi
