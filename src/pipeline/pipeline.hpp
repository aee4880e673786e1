// The one-call path: recover, build, measure, and mend whatever failed until the tolerance holds.
#pragma once

#include "pipeline/engine.hpp"
#include "pipeline/factorization.hpp"

namespace midbf {

// A shortfall is thrown, unless the options keep inexact results.
Factorized run_pipeline(const Kernel& kernel, Engine& engine, Context& context);

}  // namespace midbf
