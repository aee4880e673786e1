// The one-call path: recover, build, measure, and tighten whatever failed until the tolerance
// holds.
#pragma once

#include <optional>

#include "base/error.hpp"
#include "kernel/kernel.hpp"
#include "pipeline/engine.hpp"

namespace midbf {

struct Outcome {
  double error = 0;                // measured against the user's kernel
  std::optional<Error> shortfall;  // set if the tolerance was not met
};

// Leaves the result in the engine. A shortfall is thrown instead, unless the options keep inexact
// results.
Outcome run_pipeline(const Kernel& kernel, Engine& engine, Context& context);

// The error to report when only `reached` could be reached.
Error shortfall(double reached, double tolerance, Cause cause);

}  // namespace midbf
