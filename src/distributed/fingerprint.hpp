// A short digest, by which ranks find out whether their copies of some data are the same.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

#include "base/random.hpp"

namespace midbf::distributed {

class Fingerprint {
 public:
  template <class... Values>
  explicit Fingerprint(const Values&... values) {
    (add(values), ...);
  }

  // A number, an enumerator, or a range of them.
  template <class T>
  void add(const T& value) {
    if constexpr (std::is_same_v<T, double>) {
      add(std::bit_cast<std::uint64_t>(value));
    } else if constexpr (std::is_same_v<T, Complex>) {
      add(value.real());
      add(value.imag());
    } else if constexpr (std::is_scalar_v<T>) {
      value_ = Random(value_ ^ static_cast<std::uint64_t>(value)).next();
    } else {
      for (const auto& element : value) add(element);
    }
  }

  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

}  // namespace midbf::distributed
