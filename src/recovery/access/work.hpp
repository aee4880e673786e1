// What recovery's steps cost, in the unit of Context::spend: a multiply-add at the speed of GEMM.
// bench_recovery prints the sum beside the time that it stands for. The user's code is left out.
#pragma once

#include "base/types.hpp"

namespace midbf {

// One number copied to fresh memory, or one step of a scalar loop over the points.
inline constexpr double kStepWork = 30;

inline double steps(Index count) { return kStepWork * static_cast<double>(count); }

// How many real multiply-adds one of T is worth. Complex loops make better use of memory.
template <class T>
inline constexpr double kWorkOf = sizeof(T) == sizeof(double) ? 1 : 3;

// LAPACK's SVD of a square matrix. Below a few hundred rows its scalar part is the larger one.
inline double svd_work(Index size) { return steps(size * size * (100 + size / 3)); }

}  // namespace midbf
