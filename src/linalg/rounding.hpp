// Rounding an interpolation matrix to single precision, with less error than its entries have.
#pragma once

#include "base/matrix.hpp"

namespace midbf {

// `skeleton` has a row of samples for each row of `matrix`. Where those are nearly dependent, as in
// a small box of a smooth kernel, a few entries of each column take up the errors of the others.
// Returns the root-mean-square change in matrix^T skeleton.
double round_to_single(View<const double> skeleton, View<double> matrix);

}  // namespace midbf
