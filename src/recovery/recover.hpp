// Phase recovery: from any way of reading K to its low-rank form.
#pragma once

#include "base/context.hpp"
#include "base/error.hpp"
#include "kernel/kernel.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

class Plan;

struct Recovery {
  LowRankForm form;            // with its error measured on entries that the fit has not seen
  Cause cause = Cause::kNone;  // why that error is above the target, if it is
};

// Aims at a relative root-mean-square error of `target` in the entries. Where noise, rounding, a
// rank limit or too few given lines stand in the way, it returns the best form with the cause.
// That cause explains the form's own error, and no larger one that a later check may find. Where
// the phase is undersampled or not of low rank, or some entries are odd, it throws
// Status::kRecovery after a bounded number of reads. It makes a plan if it needs one and `plan` is
// null. It spends its work, the same on every process.
Recovery recover(const Kernel& kernel, const Plan* plan, double target, Context& context);

}  // namespace midbf
