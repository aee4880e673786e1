// Kernels that the user defines through callbacks or samples. A callback reports failure by
// throwing.
#pragma once

#include <functional>

#include "kernel/kernel.hpp"

namespace midbf {

template <class T>
using BlockCallback = std::function<void(Indices rows, Indices columns, T* block)>;
using LinesCallback = std::function<void(Side side, Indices indices, double* lines)>;
using ProductCallback = std::function<void(Index count, const Complex* input, Complex* output)>;

SharedKernel make_phase_kernel(Both<SharedPoints> points, BlockCallback<double> phase);
SharedKernel make_entry_kernel(Both<SharedPoints> points, BlockCallback<Complex> entries);
SharedKernel make_operator_kernel(Both<SharedPoints> points, ProductCallback forward,
                                  ProductCallback backward, bool backward_is_adjoint);
SharedKernel make_lines_kernel(Both<SharedPoints> points, LinesCallback lines);

// `phases[side]` has one column for each line in `indices[side]`. Both are copied.
SharedKernel make_samples_kernel(Both<SharedPoints> points, Both<Indices> indices,
                                 Both<View<const double>> phases);

// `kernel` times an amplitude, if one is given (which takes Access::phase), and with its blocks
// open to concurrent readers if the user's callbacks are `thread_safe`.
SharedKernel decorate(SharedKernel kernel, BlockCallback<Complex> amplitude, bool thread_safe);

}  // namespace midbf
