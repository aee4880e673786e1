// The ID of a real matrix whose rank is small beside its size. LAPACK would spend its time on
// overheads, or on the whole Gram matrix.
#pragma once

#include "linalg/id.hpp"

namespace midbf {

// Leaves a squared residual of at most `allowed`, in O(rows columns rank). One stage resolves half
// the digits, so where `first_stage` is above `allowed` it stops there and goes on with the
// residual.
Interpolation<double> gram_schmidt_id(View<const double> samples, double allowed, Index limit,
                                      double first_stage);

}  // namespace midbf
