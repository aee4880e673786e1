// Sums of whole lines of a low-rank form, at the speed of the SIMD direct sum.
#pragma once

#include "base/context.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Adds to `sum` the lines `indices` of a side, each times its weight.
void add_lines(const LowRankForm& form, Side side, Indices indices,
               std::span<const Complex> weights, std::span<Complex> sum, Context& context);

}  // namespace midbf
