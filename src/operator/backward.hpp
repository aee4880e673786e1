// Whether a black box's two callbacks belong to one operator.
#pragma once

#include "operator/sketch.hpp"

namespace midbf {

// Refuses a backward product that is the other operation, off by a factor, or unrelated to the
// forward one. Otherwise it returns their relative difference, which is then noise.
double compare_backward(const Kernel& kernel, const Sketch& sketch, double tolerance);

}  // namespace midbf
