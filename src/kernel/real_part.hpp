#pragma once

#include "kernel/kernel.hpp"

namespace midbf {

// Re K, for checks: it has the entries, lines and products of `whole`, which must outlive it, but
// no phase and no form.
SharedKernel real_part(const Kernel& whole);

void drop_imaginary_parts(View<Complex> values);

// A complex linear map A is applied to real vectors alone if Re A is wanted. The first gives those
// vectors, two for each column of `input`. The second adds (Re A) input to `sums`, from what A has
// made of them.
Matrix<Complex> split_parts(View<const Complex> input);
void add_joined_parts(View<const Complex> products, View<Complex> sums);

}  // namespace midbf
