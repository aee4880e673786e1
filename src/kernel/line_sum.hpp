// Sums of whole lines of a low-rank form, at the speed of the SIMD direct sum.
#pragma once

#include "base/context.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Adds to each column of `sums` the lines `indices` of a side, times that column of `weights`.
void add_lines(const LowRankForm& form, Side side, Indices indices, View<const Complex> weights,
               View<Complex> sums, Context& context);

}  // namespace midbf
