// Checks on the arrays of an apply.
#pragma once

#include <cstdint>
#include <limits>

#include "base/vectors.hpp"
#include "guard.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::capi {

// One of an apply's two arrays, as the caller has given it.
template <class Void>
struct Array {
  midbf_type type;
  Void* data;
  Index stride;
};

template <class Typed, class Void>
Typed checked_array(const Array<Void>& given, Index rows, Index count, const char* name) {
  constexpr Index kAddressable = std::numeric_limits<Index>::max() / 32;
  require(given.type >= 0 && given.type <= MIDBF_TYPE_FLOAT, "`", name, "_type` is ", given.type,
          "; it must be one of the MIDBF_TYPE constants");
  require(given.stride >= rows, "`", name, "_stride` is ", given.stride, ", but each vector has ",
          rows, " elements");
  if (rows > 0 && count > 0) {
    require(given.data != nullptr, "`", name, "` is NULL");
    require(count - 1 <= kAddressable / given.stride, "`count` times `", name,
            "_stride` is more than memory can hold");
  }
  return {given.data, static_cast<Type>(given.type), rows, count, given.stride};
}

// Whether two batches share a byte. They may interleave without that.
inline bool overlap(Inputs a, Outputs b) {
  if (a.rows == 0 || b.rows == 0) return false;
  const auto first = reinterpret_cast<std::uintptr_t>(b.data);
  const std::uintptr_t first_end = first + b.rows * b.step;
  const std::uintptr_t step = b.columns > 1 ? b.stride : 1;
  for (Index k = 0; k < a.columns; ++k) {
    const auto start = reinterpret_cast<std::uintptr_t>(a.data) + k * a.stride;
    // The first vector of b that ends after this one starts.
    const std::uintptr_t next = start < first_end ? 0 : (start - first_end) / step + 1;
    if (next >= static_cast<std::uintptr_t>(b.columns)) return false;
    if (first + next * step < start + a.rows * a.step) return true;
  }
  return false;
}

inline void require_room_for_result(const Factorization& f, Type input, Type output) {
  require(!is_real(output) || f.sum.real,
          "the output is real, but the factorization is complex; give a complex output, or "
          "factorize with the option `real` if Re K is wanted");
  require(!is_real(output) || is_real(input),
          "the output is real, but the input is complex; give a complex output or a real input");
  require(!is_single(output) || f.single_results,
          "the output is in single precision, but the factorization was not made for that; give "
          "an output in double precision, or factorize with the option `single`");
}

struct Vectors {
  Inputs input;
  Outputs output;
};

inline Vectors checked_vectors(const Factorization& f, Operation operation, Index count,
                               const Array<const void>& input, const Array<void>& output) {
  require(count >= 0, "`count` is ", count, "; it must not be negative");
  const Side from = input_side(operation);
  const Vectors vectors{
      checked_array<Inputs>(input, f.sum.shape[from], count, "input"),
      checked_array<Outputs>(output, f.sum.shape[opposite(from)], count, "output")};
  require_room_for_result(f, vectors.input.type, vectors.output.type);
  require(!overlap(vectors.input, vectors.output),
          "`input` and `output` overlap; an apply cannot work in place");
  return vectors;
}

// So that no loop runs over a vast count of empty vectors.
inline bool has_elements(const Vectors& vectors) {
  return vectors.input.columns > 0 && vectors.input.rows + vectors.output.rows > 0;
}

}  // namespace midbf::capi
