// The saved files in this folder, which hold each version of the format still.
#pragma once

#include <array>
#include <cmath>
#include <fstream>
#include <iterator>
#include <ostream>
#include <string>

#include "client/client.hpp"

namespace client {

struct Sample {
  const char* name;
  midbf_method method;
  double tolerance;
  int64_t rows;
  int64_t columns;
  double bandwidth;
  int version = 1;      // of the format
  bool flawed = false;  // in one entry, which a patch holds
  bool real = false;    // it is a cosine, and has no phase

  std::string path() const { return std::string(MIDBF_SAMPLES "/") + name + ".midbf"; }

  Bytes bytes() const {
    std::ifstream file(path(), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  // The files were made from this very kernel, so it must never change.
  Problem problem() const {
    if (real) {
      return {
          problems::grid({{rows, 0, 1}}), problems::grid({{columns, 0, bandwidth}}), nullptr,
          [](const double* x, const double* xi) { return Complex(std::cos(6 * x[0] * xi[0])); }};
    }
    return {
        problems::grid({{rows, 0, 1}}), problems::grid({{columns, 0, bandwidth}}),
        [](const double* x, const double* xi) { return (x[0] + x[0] * x[0] / 8) * xi[0]; },
        [scale = bandwidth, flawed = flawed](const double* x, const double* xi) {
          if (flawed && std::abs(x[0] - 0.41) < 1e-3 && std::abs(xi[0] / scale - 0.575) < 1e-3) {
            return Complex();
          }
          return Complex(2, x[0] * xi[0] / scale);
        }};
  }

  // Of its problem, which must outlive it.
  Kernel kernel(const Problem& own) const { return real ? entry_kernel(own) : phase_kernel(own); }
};

inline void PrintTo(const Sample& sample, std::ostream* out) { *out << sample.name; }

inline constexpr Sample kPatchedSample{"v2_patched", MIDBF_METHOD_SHARED, 1e-5, 400, 360, 64, 2,
                                       true};

// Its boxes share their bases.
inline constexpr Sample kCongruentSample{
    "v2_congruent", MIDBF_METHOD_SHARED, 1e-3, 640, 512, 256, 2};

inline constexpr Sample kComplexSample{"v2_per_pair", MIDBF_METHOD_PER_PAIR, 1e-5, 120, 100, 6, 2};
inline constexpr Sample kRealSample{"v2_real", MIDBF_METHOD_PER_PAIR, 1e-5, 240, 200, 12, 2, false,
                                    true};

// A partition needs over 2^24 entries, so nearly all of this one's are zero.
inline constexpr Sample kTiledSample{"v2_tiles", MIDBF_METHOD_AUTO, 1e-9, 4100, 4100, 64, 2};

// It is of Re K, has results in single precision, and its rows are a grid of 10 x 12.
inline constexpr Sample kTypedSample{"v2_typed", MIDBF_METHOD_SHARED, 1e-3, 120, 100, 16, 2};

inline Problem tiled_problem() {
  Problem problem = kTiledSample.problem();
  problem.amplitude = [](const double* x, const double* xi) {
    return x[0] + xi[0] / 64 < 0.06 ? 1 : 0;
  };
  return problem;
}

inline constexpr auto kSamples = std::to_array<Sample>({
    {"shared_single", MIDBF_METHOD_SHARED, 1e-3, 400, 360, 256},
    {"shared_mixed", MIDBF_METHOD_SHARED, 1e-5, 400, 360, 256},
    {"shared_double", MIDBF_METHOD_SHARED, 1e-9, 400, 360, 128},
    {"per_pair_single", MIDBF_METHOD_PER_PAIR, 1e-3, 120, 100, 8},
    {"per_pair_mixed", MIDBF_METHOD_PER_PAIR, 1e-5, 120, 100, 6},
    {"per_pair_double", MIDBF_METHOD_PER_PAIR, 1e-9, 120, 100, 2},
    {"direct_single", MIDBF_METHOD_DIRECT, 1e-3, 13, 11, 8},
    {"direct_double", MIDBF_METHOD_DIRECT, 1e-9, 13, 11, 8},
    {"dense_single", MIDBF_METHOD_DENSE, 1e-3, 13, 11, 8},
    {"dense_mixed", MIDBF_METHOD_DENSE, 1e-5, 13, 11, 8},
    {"dense_double", MIDBF_METHOD_DENSE, 1e-9, 13, 11, 8},
    kPatchedSample,
    kCongruentSample,
    kComplexSample,
    kRealSample,
    {"v2_dense", MIDBF_METHOD_DENSE, 1e-9, 13, 11, 8, 2},
});

}  // namespace client
