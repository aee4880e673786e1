// From a fit on a sample to the factors at every point, in one pass over each side.
//
// A point's factors are a linear function of a few entries of its line, which is learnt on the
// sample. So a matrix of rank r takes about r + 3 whole lines a side, and none of them is kept.
#pragma once

#include <optional>

#include "kernel/reading.hpp"
#include "recovery/access/sample.hpp"
#include "recovery/lowrank/compress.hpp"

namespace midbf {

// Passes some of the fitted lines of a side to use(first, stretch), at all points of the whole
// kernel, with one line in each column. A point that cannot be treated like those of the sample may
// get NaN.
template <class T>
using LineStream = FunctionRef<void(Side, Indices, StretchUser<const T>)>;

// `fit` is of `lines`, which are on the sample. Every point is tested; if the goal is missed on
// average or at some point, there is no result, and the sample is told of the worst points.
template <class T>
std::optional<LowRank<T>> extend(const Fit<T>& fit, const Lines<T>& lines, const FitGoal& goal,
                                 Offsets offsets, LineStream<T> stream, Sample& sample,
                                 Context& context);

}  // namespace midbf
