// K and its transpose on a few random vectors. Every entry takes part, in memory O(M + N).
#pragma once

#include "operator/measurement.hpp"

namespace midbf {

class Sketch {
 public:
  // Reads every entry once, or takes kCheckVectors products a side from a black box. It reports the
  // part `progress` of the current stage.
  Sketch(const Kernel& kernel, Random random, Both<double> progress, Context& context);
  // What it holds, and what the threads hold while they read.
  static double bytes(const Kernel& kernel, int threads);

  // Entries of size 1, on the points of a side.
  const Matrix<Complex>& inputs(Side side) const { return inputs_[side]; }
  // What the kernel makes of them, on the points of the other side.
  const Matrix<Complex>& products(Side input_side) const { return products_[input_side]; }

 private:
  void multiply(const Kernel& kernel, Context& context);
  void sum_tiles(const Kernel& kernel, FunctionRef<void(double)> report, Context& context);
  void sum_lines(const Kernel& kernel, FunctionRef<void(double)> report, Context& context);
  void add_tile(View<const Complex> tile, Both<Index> first, View<Complex> row_products);

  Reservation memory_;
  Both<Matrix<Complex>> inputs_;
  Both<Matrix<Complex>> products_;
};

}  // namespace midbf
