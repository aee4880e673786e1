// The saved form of a factorization: a header, the fields, and a checksum. See docs/file-format.md.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <span>

#include "base/function_ref.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::io {

// The first byte and the line ending expose a transfer in text mode.
inline constexpr std::array<char, 8> kMagic{'\x89', 'M', 'I', 'D', 'B', 'F', '\r', '\n'};
inline constexpr Index kWordBytes = 8;

// Takes the next bytes.
using Output = FunctionRef<void(std::span<const std::byte>)>;
// Fills its argument with the next bytes.
using Input = FunctionRef<void(std::span<std::byte>)>;

Index saved_size(const Factorization& factorization);
void save(const Factorization& factorization, Output output);

// Reads at most `size` bytes, and allocates in proportion to them. The result is safe to apply,
// whatever the bytes were.
Factorization load(Input input, Index size, const Options& options);

// Arrays are copied as they lie in memory.
inline void require_little_endian() {
  if constexpr (std::endian::native != std::endian::little) {
    fail(Status::kFormat, "saving and loading need a little-endian machine; factorize anew here");
  }
}

}  // namespace midbf::io
