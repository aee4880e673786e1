#include "kernel/values.hpp"

#include "simd/angles.hpp"

namespace midbf {

void exponentiate(View<const double> turns, View<Complex> out) {
  if (turns.stride == turns.rows && out.stride == out.rows) {
    simd::cis(turns.data, turns.rows * turns.columns, out.data);
    return;
  }
  for (Index j = 0; j < turns.columns; ++j) simd::cis(&turns(0, j), turns.rows, &out(0, j));
}

}  // namespace midbf
