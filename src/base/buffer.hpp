// Storage for numbers.
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

#include "base/budget.hpp"
#include "base/pages.hpp"

namespace midbf {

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
  bool operator==(const PaddedAllocator& /*other*/) const = default;
};

template <class T>
using Buffer = std::vector<T, PaddedAllocator<T>>;

// Room for `count` values. If the buffer must grow, it starts again as zeros.
template <class T>
T* at_least(Buffer<T>& buffer, std::ptrdiff_t count) {
  if (std::ssize(buffer) < count) {
    buffer = Buffer<T>();
    buffer.resize(count);
  }
  return buffer.data();
}

template <class Container>
std::ptrdiff_t bytes_of(const Container& values) {
  return static_cast<std::ptrdiff_t>(values.size() * sizeof(typename Container::value_type));
}

}  // namespace midbf
