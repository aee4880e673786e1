// The two ways to measure a fast product against the kernel itself.
#pragma once

#include "kernel/low_rank.hpp"
#include "operator/sketch.hpp"

namespace midbf {

// Shows the error of every row and column. Lines that seem near the limit for a spike are then read
// whole. It reports the last part of the current stage, from `progress` on.
Measurement complete_check(const Kernel& kernel, const Sketch& sketch, FastProduct fast,
                           double progress, Context& context);

// What guides a sampled check to the worst lines.
struct Leads {
  const LowRankForm* form = nullptr;  // of the kernel, if it has one
  bool real = false;                  // the kernel is the real part of that form
  double effective_rank = 1;
  double aim = 0;                     // of the mean error
  Both<std::vector<Index>> failed{};  // lines that earlier checks have found wrong
};

// Shows the error of a kernel that is smooth in pieces. It is not for black boxes, whose complete
// check costs less.
Measurement sampled_check(const Kernel& kernel, FastProduct fast, const Leads& leads, Random random,
                          Context& context);

// What either holds, beside the factorization, its workspace and the sketch.
double check_bytes(const Kernel& kernel, Check check, const Leads& leads = {});

// The lines that a check names as suspects on each side, and the most that it reads whole.
inline constexpr Index kSuspects = 16;

}  // namespace midbf
