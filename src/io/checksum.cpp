#include "io/checksum.hpp"

#include <xxhash.h>

#include <new>

static_assert(XXH_VERSION_NUMBER >= 800, "XXH3's values are stable only from xxHash 0.8.0 on");

namespace midbf::io {

Checksum::Checksum() : state_(XXH3_createState()) {
  if (state_ == nullptr) throw std::bad_alloc();
  XXH3_64bits_reset(state_);
}

Checksum::~Checksum() { XXH3_freeState(state_); }

void Checksum::add(std::span<const std::byte> bytes) {
  XXH3_64bits_update(state_, bytes.data(), bytes.size());
}

std::uint64_t Checksum::value() const { return XXH3_64bits_digest(state_); }

}  // namespace midbf::io
