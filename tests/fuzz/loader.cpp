// The libFuzzer target for the loader: ./run fuzz.
#include <algorithm>
#include <cstddef>

#include "fuzz/harness.hpp"

extern "C" {

std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t capacity);

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  harness::load_and_apply(harness::sealed({data, data + size}));
  return 0;
}

std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t capacity,
                                    unsigned seed) {
  if (seed % 8 == 0) {
    const harness::Bytes fresh = harness::saved_form(harness::synthetic(seed));
    if (fresh.size() <= capacity) return std::ranges::copy(fresh, data).out - data;
  }
  return LLVMFuzzerMutate(data, size, capacity);
}
}
