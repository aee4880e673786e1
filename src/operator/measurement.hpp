// What a check finds out about a fast product, and the steps that both kinds of check share.
#pragma once

#include <limits>
#include <vector>

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// Applies the approximation of K (input on kColumns) or of its transpose to each column.
using FastProduct = FunctionRef<void(Side input_side, View<const Complex>, View<Complex>)>;

// The vectors that a check applies together on each side.
inline constexpr Index kCheckVectors = 4;

// sqrt(wrong / size), where no error is none even at size 0, and a NaN is infinite.
double relative_error(double wrong, double size);

// For each line of one side, estimates of its squared norm and of that of its error.
struct Profile {
  std::vector<double> size;
  std::vector<double> wrong;
  double weakest = 0;  // a line of a smaller size is measured against this one

  Profile() = default;
  explicit Profile(Index points) : size(points), wrong(points) {}

  double total_size() const;
  double total_wrong() const;
  void set_weakest();  // once the sizes are known
  double error(Index line) const {
    return relative_error(wrong[line], std::max(size[line], weakest));
  }
  std::vector<Index> worst(Index count) const;  // the very worst first
};

struct Measurement {
  Check check = Check::kComplete;
  double error = 0;  // relative, in the Frobenius norm, and so for random input
  double spike = 0;  // relative, in the worst line that was read whole
  // As effective_rank() gives it, if the check can tell.
  double effective_rank = std::numeric_limits<double>::infinity();
  double unit = 1;  // the profiles are those of K / unit, which keeps squares in range
  Both<Profile> profiles{};
  Both<std::vector<Index>> suspects{};  // the lines that were or seem the worst
};

// Whole lines of K, one in each column, and what the fast product lacks of them.
struct Spikes {
  Matrix<Complex> exact;
  Matrix<Complex> residual;

  Spikes(const Kernel& kernel, FastProduct fast, Side side, Indices lines, Context& context);
  // Puts the true figures of line k in place of the estimates, and returns its error.
  double record(Index k, Index line, double unit, Profile& profile) const;
};

// ||K||_F^4 / ||K^* K||_F^2 from a small block of entries, and at most about kLargestEffectiveRank.
// When it is small, the size of K f varies widely from one random f to the next.
double effective_rank(const Kernel& kernel, Random random);
inline constexpr Index kLargestEffectiveRank = 64;

}  // namespace midbf
