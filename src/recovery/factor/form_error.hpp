// The measurement of a finished form against fresh entries of its kernel.
#pragma once

#include "base/context.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// The relative root-mean-square error: on a random block if the phase can be read entry by entry
// and no point is masked, and otherwise on a few whole rows and columns. Points are drawn by their
// weight in K.
double form_error(const Kernel& kernel, const LowRankForm& form, Random random, Context& context);

}  // namespace midbf
