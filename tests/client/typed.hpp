// Applies through the typed calls, from and to vectors of complex doubles.
#pragma once

#include <algorithm>
#include <array>
#include <type_traits>

#include "client/client.hpp"

namespace client {

inline constexpr std::array<midbf_type, 4> kTypes{
    MIDBF_TYPE_COMPLEX_DOUBLE, MIDBF_TYPE_COMPLEX_FLOAT, MIDBF_TYPE_DOUBLE, MIDBF_TYPE_FLOAT};

inline bool is_real_type(midbf_type type) { return type >= MIDBF_TYPE_DOUBLE; }
inline bool is_single_type(midbf_type type) { return type % 2 == 1; }

// Numbers in the memory layout of a type.
class TypedArray {
 public:
  TypedArray(midbf_type type, const Vector& values) : type_(type) {
    for (const Complex value : values) {
      doubles_.push_back(value.real());
      if (!is_real_type(type)) doubles_.push_back(value.imag());
    }
    if (is_single_type(type)) floats_.assign(doubles_.begin(), doubles_.end());
  }

  void* data() {
    return is_single_type(type_) ? static_cast<void*>(floats_.data()) : doubles_.data();
  }
  Vector values() const {
    const auto at = [&](std::size_t k) { return is_single_type(type_) ? floats_[k] : doubles_[k]; };
    Vector result;
    for (std::size_t k = 0; k < doubles_.size(); k += is_real_type(type_) ? 1 : 2) {
      result.emplace_back(at(k), is_real_type(type_) ? 0 : at(k + 1));
    }
    return result;
  }

 private:
  midbf_type type_;
  std::vector<double> doubles_;
  std::vector<float> floats_;
};

// Re K, as a problem of its own.
inline Problem real_part_of(const Problem& problem) {
  return {problem.x, problem.xi, nullptr, [problem](const double* x, const double* xi) {
            const Complex amplitude = problem.amplitude ? problem.amplitude(x, xi) : 1.0;
            const double turns = problem.phase ? problem.phase(x, xi) : 0;
            return Complex((amplitude * std::polar(1.0, 2 * M_PI * turns)).real());
          }};
}

inline Options real_options(Options options) {
  check(midbf_options_set_real(options.get(), 1));
  return options;
}

inline Options single_options(Options options) {
  check(midbf_options_set_single(options.get(), 1));
  return options;
}

}  // namespace client
