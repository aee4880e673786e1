// A stored matrix on one or two complex vectors. Each entry is used so few times that memory bounds
// the work, so the vectors run down the matrix's columns and read it in its own precision.
#pragma once

#include "base/types.hpp"

namespace midbf::simd {

constexpr bool is_thin(Index width) { return width <= 4; }

// c = op(a) b, or c += op(a) b. The matrix is column-major and lies in a Buffer, since it is read a
// little past its end. What follows it is prefetched.
template <class Stored, class Real>
struct ThinProduct {
  const Stored* a = nullptr;
  Index rows = 0;
  Index columns = 0;
  bool transposed = false;
  Index width = 2;  // or 4: the length of the rows of b and c, which have no gaps
  const Real* b = nullptr;
  Real* c = nullptr;
  bool accumulate = false;
};

void multiply(const ThinProduct<double, double>& product);
void multiply(const ThinProduct<float, double>& product);
void multiply(const ThinProduct<float, float>& product);

}  // namespace midbf::simd
