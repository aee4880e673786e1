// Large arrays that every apply runs through.
#pragma once

#include "base/buffer.hpp"
#include "base/types.hpp"

namespace midbf {

// Asks for huge pages within the range, where the system has them. It cannot fail.
void prefer_huge_pages(void* data, std::size_t bytes);

// Zeros, on pages that take few faults to touch and few address translations to read.
template <class T>
Buffer<T> streamed_buffer(Index count) {
  Buffer<T> buffer;
  buffer.reserve(count);
  prefer_huge_pages(buffer.data(), count * sizeof(T));
  buffer.resize(count);
  return buffer;
}

}  // namespace midbf
