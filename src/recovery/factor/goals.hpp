// From a relative error in the entries of K to what the fits must reach.
#pragma once

#include "kernel/kernel.hpp"
#include "recovery/lowrank/sampled_fit.hpp"

namespace midbf {

// The most rows, and the most columns, that a fit may read.
Index line_limit(const Kernel& kernel);

// `size` is the root mean square of the phase, which sets its rounding error.
FitGoal phase_goal(const Kernel& kernel, double target, double size, const Options& options);

// `size` is the root mean square of the amplitude.
FitGoal amplitude_goal(double target, double size, Index line_limit);

// The relative error in K that rounding can explain, for a phase of that size.
double rounding_error(double size);

// How much smaller to make an error that is averaged over all entries, so that its average under
// these scales stays as small. It is 1 unless a few points carry most of the weight.
double concentration(Both<std::span<const Complex>> scales);

double root_mean_square(std::span<const double> values);
double typical_size(std::span<const double> values);  // the same, from a sample

}  // namespace midbf
