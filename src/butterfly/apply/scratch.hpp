// What the steps of an apply work on.
#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "base/types.hpp"

namespace midbf {

// A step is cut into about this many tasks for each thread, so that the wait for the last task is a
// few percent of the step.
inline constexpr Index kTasksPerThread = 32;

// The weights of a front, for several vectors.
template <class Real>
struct Weights {
  Real* data = nullptr;
  Index stride = 0;  // between vectors
  Index count = 0;

  Real* at(Index vector, Index offset) const { return data + vector * stride + offset; }
};

// The sizes of one thread's temporary arrays.
struct ScratchSizes {
  Index matrix = 0;  // a widened matrix, or amplitudes
  Index waves = 0;
  Index input = 0;
  Index output = 0;
  Index factors = 0;

  void cover(const ScratchSizes& other) {
    matrix = std::max(matrix, other.matrix);
    waves = std::max(waves, other.waves);
    input = std::max(input, other.input);
    output = std::max(output, other.output);
    factors = std::max(factors, other.factors);
  }
  Index total() const { return matrix + waves + input + output + factors; }
};

template <class Real>
struct Scratch {
  Buffer<Real> matrix;
  Buffer<Real> waves;
  Buffer<Real> input;
  Buffer<Real> output;
  Buffer<Real> factors;

  explicit Scratch(const ScratchSizes& sizes)
      : matrix(sizes.matrix),
        waves(sizes.waves),
        input(sizes.input),
        output(sizes.output),
        factors(sizes.factors) {}
};

}  // namespace midbf
