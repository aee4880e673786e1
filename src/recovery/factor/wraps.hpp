// A phase that the user gives modulo 1, as from the argument of a complex number.
#pragma once

#include <limits>

#include "kernel/kernel.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Tells a wrapped phase from a true one by its lines. It is wrapped if all values are within one
// turn, and some line goes from one end of that turn to the other between neighbouring points.
class WrapDetector {
 public:
  // `points` are those along the line.
  void see(const Points& points, std::span<const double> line);
  bool wrapped() const { return within_a_turn() && seen_wrap_; }

  bool within_a_turn() const;

 private:
  double lowest_ = std::numeric_limits<double>::infinity();
  double highest_ = -std::numeric_limits<double>::infinity();
  double widest_ = 0;  // of the lines
  bool seen_wrap_ = false;
};

// exp(2 pi i Phi), known only by its values. It is zero where the scales of `mask` are, because
// the phase means nothing there. Both arguments must outlive it.
SharedKernel make_wave_kernel(const Kernel& kernel, const LowRankForm& mask);

}  // namespace midbf
