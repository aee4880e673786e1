// Kernels made from test problems, and the error of a recovered form against the problem itself.
#pragma once

#include <memory>
#include <vector>

#include "problems/problem.hpp"
#include "recovery/access/plan.hpp"
#include "recovery/recover.hpp"

namespace midbf::testing {

using problems::Cloud;
using problems::Problem;

enum class Via { kPhase, kEntries, kTranspose, kAdjoint, kLines };

Both<SharedPoints> points_of(const Problem& problem);

// What a kernel has been asked for.
struct Usage {
  Index lines = 0;  // operator applications, or lines of the phase
  Index calls = 0;
  Index entries = 0;
};

// The problem and `usage` must outlive the kernel. An operator adds `noise` times the norm of its
// input to each output, in a random direction.
SharedKernel kernel_of(const Problem& problem, Via via, Usage& usage, double noise = 0);

Recovery run(const Kernel& kernel, double target, const Options& options = {},
             const Plan* plan = nullptr);
Recovery run(const Problem& problem, Via via, double target, const Options& options = {});

// One entry of a form, by its definition.
Complex entry(const LowRankForm& form, Index i, Index j);

struct Errors {
  double rms = 0;         // relative, on random entries
  double worst_line = 0;  // relative to the line's own norm, over every row and column
};

// Samples each row and each column at `samples` points, and reads the worst few whole.
Errors errors_of(const LowRankForm& form, const Problem& problem, Index samples = 4);

Index piece_count(const LowRankForm& form, Side side);

}  // namespace midbf::testing
