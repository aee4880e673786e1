// The factors of an amplitude whose lines can be read.
#pragma once

#include "recovery/access/batches.hpp"
#include "recovery/access/sample.hpp"
#include "recovery/factor/draft.hpp"

namespace midbf {

using AmplitudeReader = FunctionRef<void(Side, Indices, LineSink<Complex>)>;

// Multiplies the draft by the amplitude, to a relative error of `target` in weak and in strong
// lines alike. It is not zero at the entry `roots`. Whatever depends on one side alone goes into
// the scales, and if the rest is real then so are its factors.
void fit_amplitude(const Kernel& kernel, AmplitudeReader read, Both<Index> roots, double target,
                   Index line_limit, Draft& draft, Random random, Context& context);

// The same for an amplitude callback, by way of a sample whose first row and column are the roots.
// False, with the draft unchanged, if that does not serve all points.
bool fit_sampled_amplitude(Sample& sample, double target, Draft& draft, Random random,
                           Context& context);

}  // namespace midbf
