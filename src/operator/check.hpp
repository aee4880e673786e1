// Measures the error of a fast product against the kernel itself.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "kernel/kernel.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Applies the approximation of K (input on kColumns) or of its transpose to each column.
using FastProduct = FunctionRef<void(Side input_side, View<const Complex>, View<Complex>)>;

struct Measurement {
  double error = 0;  // relative, in the Frobenius norm, and so for random input
  double spike = 0;  // relative, in the worst single row or column that was found
  Both<std::vector<Index>> suspects{};  // the points whose lines seem the worst
};

// ||K||_F^4 / ||K^* K||_F^2 from a small block of entries, and at most about 64. When it is small,
// the size of K f varies widely from one random f to the next.
double effective_rank(const Kernel& kernel, Random random);

// The median error of one kernel's entries against another's, relative to their typical size.
double median_error(const Kernel& actual, const Kernel& expected, Random random);

// What the check holds beside the factorization and its workspace, for the longer side's points.
inline double check_bytes(Index points, Index vectors = 1) {
  return 16.0 * static_cast<double>((10 + 2 * vectors) * points);
}

// A kernel without entries costs at most 6 products or 20 lines at a large effective rank, and at
// most 14 products at a small one. The kernel's low-rank `form`, which may be null, only helps to
// find the worst points.
Measurement measure_error(const Kernel& kernel, const LowRankForm* form, FastProduct fast,
                          double effective_rank, Random random, Context& context);

}  // namespace midbf
