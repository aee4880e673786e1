// Saving and loading.
#include <algorithm>
#include <limits>

#include "handles.hpp"
#include "io/file.hpp"
#include "io/format.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

const char* path_of(const char* path) {
  require(given(path, "path") != '\0', "`path` is empty; it must name a file");
  return path;
}

}  // namespace

midbf_status midbf_factorization_save(const midbf_factorization* factorization, const char* path) {
  return guard(__func__, [&] { io::save_file(factorization_of(factorization), path_of(path)); });
}

midbf_status midbf_factorization_load(const char* path, const midbf_options* options,
                                      midbf_factorization** factorization) {
  return guard(__func__, [&] {
    auto& result = cleared(factorization, "factorization");
    result = new midbf_factorization(io::load_file(path_of(path), options_of(options)));
  });
}

midbf_status midbf_factorization_get_saved_size(const midbf_factorization* factorization,
                                                int64_t* size) {
  return guard(__func__,
               [&] { given(size, "size") = io::saved_size(factorization_of(factorization)); });
}

midbf_status midbf_factorization_save_buffer(const midbf_factorization* factorization, void* buffer,
                                             int64_t size) {
  return guard(__func__, [&] {
    const Index needed = io::saved_size(factorization_of(factorization));
    require(size >= needed, "`size` is ", size, ", but the saved factorization takes ", needed,
            " bytes; ask midbf_factorization_get_saved_size");
    std::byte* next = array(static_cast<std::byte*>(buffer), size, "buffer").data();
    io::save(factorization_of(factorization),
             [&](std::span<const std::byte> bytes) { next = std::ranges::copy(bytes, next).out; });
  });
}

midbf_status midbf_factorization_load_buffer(const void* buffer, int64_t size,
                                             const midbf_options* options,
                                             midbf_factorization** factorization) {
  return guard(__func__, [&] {
    auto& result = cleared(factorization, "factorization");
    in_range(size, 0, std::numeric_limits<Index>::max(), "size");
    const std::byte* next = array(static_cast<const std::byte*>(buffer), size, "buffer").data();
    const auto input = [&](std::span<std::byte> bytes) {
      std::copy_n(next, bytes.size(), bytes.begin());
      next += bytes.size();
    };
    result = new midbf_factorization(io::load(input, size, options_of(options)));
  });
}
