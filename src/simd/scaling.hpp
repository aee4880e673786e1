// Moves a run of the values of one of the user's vectors into weights or back, through the points'
// scales.
#pragma once

#include <cstdint>
#include <span>

#include "base/vectors.hpp"

namespace midbf::simd {

struct Scaling {
  Index count = 0;
  // Where each point's value is. Those past `count` are only prefetched.
  std::span<const std::int32_t> order;
  const Complex* scales = nullptr;
  double gain = 1;
  bool conjugate = false;  // the user's values
};

// weights[i] = gain scales[i] values[order[i]], as pairs of real numbers.
void gather(const Scaling& scaling, const Inputs& values, double* weights);
void gather(const Scaling& scaling, const Inputs& values, float* weights);

// values[order[i]] = gain scales[i] weights[i], or with `add` the same added to it.
void scatter(const Scaling& scaling, const double* weights, const Outputs& values,
             bool add = false);
void scatter(const Scaling& scaling, const float* weights, const Outputs& values, bool add = false);

}  // namespace midbf::simd
