#include "fuzz/harness.hpp"

#include <cstring>
#include <stdexcept>

#include "client/client.hpp"
#include "io/checksum.hpp"
#include "io/format.hpp"

namespace harness {
namespace {

// A valid file may describe more work than a fuzzer can wait for.
constexpr std::int64_t kMostPoints = 1 << 14;
constexpr std::int64_t kMostEntries = 1 << 22;
constexpr std::int64_t kMostBytes = 1 << 24;

void apply_every_way(const client::Factorization& k) {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  client::check(midbf_factorization_get_shape(k.get(), &rows, &columns));
  if (rows + columns > kMostPoints || statistic(k, MIDBF_STATISTIC_ENTRIES) > kMostEntries) return;
  client::apply(k.get(), MIDBF_FORWARD, client::Vector(columns, 1.0));
  client::apply(k.get(), MIDBF_ADJOINT, client::Vector(3 * rows, 1.0), 3);
}

}  // namespace

Bytes sealed(Bytes bytes) {
  constexpr std::size_t kWord = midbf::io::kWordBytes;
  const std::uint64_t size = bytes.size();
  if (size < 4 * kWord) return bytes;
  std::memcpy(&bytes[2 * kWord], &size, kWord);
  midbf::io::Checksum checksum;
  checksum.add(std::as_bytes(std::span(bytes).first(size - kWord)));
  const std::uint64_t value = checksum.value();
  std::memcpy(&bytes[size - kWord], &value, kWord);
  return bytes;
}

midbf_status load_and_apply(const Bytes& bytes) {
  const auto options = client::make<midbf_options>(midbf_options_create);
  client::check(midbf_options_set_threads(options.get(), 1));
  client::check(midbf_options_set_memory_limit(options.get(), kMostBytes));
  midbf_factorization* handle = nullptr;
  const midbf_status status =
      midbf_factorization_load_buffer(bytes.data(), std::ssize(bytes), options.get(), &handle);
  const client::Factorization k(handle);
  const bool too_large = !k && midbf_last_cause() == MIDBF_CAUSE_MEMORY_LIMIT;
  if (status == MIDBF_ERROR_FORMAT || too_large) return status;
  client::check(status);
  apply_every_way(k);
  if (client::saved_bytes(k) != bytes) throw std::runtime_error("it saves to other bytes");
  return status;
}

Bytes saved_form(const midbf::Factorization& factorization) {
  Bytes bytes;
  midbf::io::save(factorization, [&](std::span<const std::byte> piece) {
    const auto* first = reinterpret_cast<const std::uint8_t*>(piece.data());
    bytes.insert(bytes.end(), first, first + piece.size());
  });
  return bytes;
}

}  // namespace harness
