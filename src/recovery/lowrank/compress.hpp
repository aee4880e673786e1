// From a fit to orthogonal factors of the least rank.
#pragma once

#include <vector>

#include "recovery/lowrank/sampled_fit.hpp"

namespace midbf {

// A(i, j) = factors[kRows](:, i) . factors[kColumns](:, j) + offsets[kRows][i] +
// offsets[kColumns][j]
template <class T>
struct LowRank {
  Both<Matrix<T>> factors;       // orthogonal rows, the largest first
  Both<std::vector<T>> offsets;  // empty unless asked for
  double error = 0;              // that of the fit and of the truncation together
  double noise = 0;
  Cause cause = Cause::kNone;

  Index rank() const { return factors[kRows].rows(); }
};

enum class Offsets : bool { kNo, kYes };

// Truncates as far as the goal allows, both on average and in the worst row and column. With
// `weights`, the lines are those of diag(weights[kRows]) A diag(weights[kColumns]). `rest` gets
// the factors that are dropped, scaled so that a point's squares add up to its line's mean one.
template <class T>
LowRank<T> compress(const Fit<T>& fit, const FitGoal& goal, Offsets offsets, Context& context,
                    Both<std::span<const double>> weights = {}, Both<Matrix<T>>* rest = nullptr);

}  // namespace midbf
