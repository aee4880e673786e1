// The low-rank form of a kernel known by its complex values: LowRankFactorization (Algorithm 7).
#pragma once

#include "recovery/access/plan.hpp"
#include "recovery/factor/draft.hpp"

namespace midbf {

// Unwraps, fits, and measures the error on fresh lines.
Draft fit_wrapped_kernel(const Kernel& kernel, const Plan& plan, double target, Random random,
                         Context& context);

}  // namespace midbf
