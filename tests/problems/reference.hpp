// Direct summation, and the error of a fast product against it.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "problems/problem.hpp"

namespace problems {

enum class Op { kForward, kTranspose, kAdjoint };

// Real and imaginary parts uniform in [-1, 1).
std::vector<Complex> random_vector(int64_t size, uint64_t seed = 1);

// `count` distinct indices below `size` in rising order: all of them if count >= size.
std::vector<int64_t> random_indices(int64_t size, int64_t count, uint64_t seed = 1);

// The entries `outputs` of op(K) input. Zero inputs are skipped, so a spike is cheap.
std::vector<Complex> direct_sum(const Problem& problem, Op op, std::span<const Complex> input,
                                std::span<const int64_t> outputs);

// |actual - expected| / |expected| in the 2-norm, and 0 if the two are equal.
double relative_error(std::span<const Complex> actual, std::span<const Complex> expected);

// The relative error of `output` as op(K) input, on `samples` random entries.
double sampled_error(const Problem& problem, Op op, std::span<const Complex> input,
                     std::span<const Complex> output, int samples = 256, uint64_t seed = 1);

}  // namespace problems
