// Storage for numbers.
#pragma once

#include <cstddef>
#include <cstring>
#include <iterator>
#include <new>
#include <utility>
#include <vector>

#include "base/budget.hpp"
#include "base/pages.hpp"

namespace midbf {

// Asks for storage that its owner will fill. Clearing it first would be one more pass over memory.
struct Unset {};

// Cache-line alignment keeps BLAS results the same from run to run. The slack at the end lets SIMD
// kernels, and OpenBLAS's complex gemv, read a little past the last element.
template <class T>
struct PaddedAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};
  static constexpr std::size_t kSlack = 256;

  PaddedAllocator() = default;
  template <class U>
  explicit PaddedAllocator(const PaddedAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    Meter::add(static_cast<Index>(count * sizeof(T)));
    void* data = ::operator new(count * sizeof(T) + kSlack, kAlignment);
    prefer_huge_pages(data, count * sizeof(T));
    return static_cast<T*>(data);
  }
  void deallocate(T* data, std::size_t count) {
    Meter::remove(static_cast<Index>(count * sizeof(T)));
    ::operator delete(data, kAlignment);
  }
  void construct([[maybe_unused]] T* place, Unset /*tag*/) const {
#ifndef NDEBUG
    std::memset(static_cast<void*>(place), 0xFF, sizeof(T));  // a NaN, so that tests see a misuse
#endif
  }
  bool operator==(const PaddedAllocator& /*other*/) const = default;
};

template <class T>
using Buffer = std::vector<T, PaddedAllocator<T>>;

// Counts Unset values. A range is the only way to have a vector construct from a tag.
template <class T>
struct UnsetIterator {
  // libc++ takes a range only if its values convert. The allocator never converts them.
  struct Value : Unset {
    explicit operator T() const { return {}; }
  };
  using iterator_category = std::forward_iterator_tag;
  using value_type = Value;
  using difference_type = std::ptrdiff_t;
  using pointer = const Value*;
  using reference = Value;

  std::ptrdiff_t position = 0;

  Value operator*() const { return {}; }
  UnsetIterator& operator++() { return *this = {position + 1}; }
  UnsetIterator operator++(int) { return {position++}; }
  bool operator==(const UnsetIterator&) const = default;
};

template <class T>
Buffer<T> unset_buffer(std::ptrdiff_t count) {
  return Buffer<T>(UnsetIterator<T>{0}, UnsetIterator<T>{count});
}

// Room for `count` values. If the buffer must grow, its values are lost.
template <class T>
T* at_least(Buffer<T>& buffer, std::ptrdiff_t count) {
  if (std::ssize(buffer) < count) {
    buffer = Buffer<T>();
    buffer = unset_buffer<T>(count);
  }
  return buffer.data();
}

template <class Container>
Index bytes_of(const Container& values) {
  return static_cast<Index>(values.size() * sizeof(typename Container::value_type));
}

}  // namespace midbf
