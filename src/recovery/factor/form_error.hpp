// The measurement of a finished form against fresh entries of its kernel.
#pragma once

#include "base/context.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// The relative root-mean-square error: on a random block if the phase can be read entry by entry,
// and otherwise on two whole rows and two whole columns. Points are drawn by their weight in K.
// Where the form masks points, two more lines show whether it is right to.
double form_error(const Kernel& kernel, const LowRankForm& form, Random random, Context& context);

}  // namespace midbf
