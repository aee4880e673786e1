// The factors of a phase that needs no unwrapping: a phase callback, or the paper's Scenario 3.
#pragma once

#include "recovery/access/sample.hpp"
#include "recovery/factor/draft.hpp"

namespace midbf {

// Thrown, with the draft unchanged, as soon as the lines show that the phase is given modulo 1.
struct IsWrapped {};

enum class Wraps : bool { kIgnore, kThrow };

// Multiplies the draft by exp(2 pi i Phi), to a relative error of `target`.
void fit_true_phase(const Kernel& kernel, double target, Wraps wraps, Draft& draft, Random random,
                    Context& context);

// The same by way of a sample. False, with the draft unchanged, if that does not serve all points.
bool fit_sampled_phase(Sample& sample, double target, Draft& draft, Random random,
                       Context& context);

}  // namespace midbf
