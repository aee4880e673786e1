// Moves weights between two levels of the butterfly, from the carriers of far boxes to those of
// their children.
#pragma once

#include <cstdint>

#include "base/types.hpp"

namespace midbf::simd {

// A row of `children` has `width` real parts and then as many imaginary ones, one for each far box.
// Row j comes from the row of `parents` at sources[j] * parent_stride, whose imaginary parts lie
// parent_stride / 2 after the real ones. A row of `carriers` has cosines, and
// carrier_stride / 2 after them sines.
//
//   width 1     The value is copied, there are no carriers, and parent_stride is 2.
//   from_root   One value is multiplied by `width` carriers.
//   otherwise   Each of width / 2 values is multiplied by a carrier for its first child, and by the
//               conjugate for its second.
template <class Real>
struct Transfer {
  Index count = 0;
  Index width = 0;  // a power of two, at most 2 * kLanes<Real>
  bool from_root = false;
  const std::int32_t* sources = nullptr;
  Real* parents = nullptr;
  Index parent_stride = 0;
  const Real* carriers = nullptr;
  Index carrier_stride = 0;
  Real* children = nullptr;
  Index child_stride = 0;
  // Applies the transpose, which reads the children. With width 1 or from_root it adds to the
  // parents, and otherwise it sets them.
  bool transposed = false;
};

void run(const Transfer<double>& transfer);
void run(const Transfer<float>& transfer);

// Copies `count` rows of `length` numbers, which is a power of two from 2 to 2 * kLanes.
void copy_rows(Index count, Index length, const double* from, Index from_stride, double* to,
               Index to_stride);
void copy_rows(Index count, Index length, const float* from, Index from_stride, float* to,
               Index to_stride);

}  // namespace midbf::simd
