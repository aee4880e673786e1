// What each basis of a layout must reach, and from how many far points.
#include <algorithm>

#include "butterfly/layout/layout.hpp"
#include "kernel/tolerance.hpp"

namespace midbf {

FitRule fit_rule(const Family& family, const Goal& goal, Index levels, Index expected_rank,
                 const Options& options) {
  FitRule rule = family.rule(expected_rank);
  rule.error = level_error(goal.error, levels);
  constexpr Index kThorough = 4;  // the trials then cost about as much as the rest of a build
  if (goal.thorough) rule.checks *= kThorough;
  if (options.basis_oversampling > 0) rule.oversampling = options.basis_oversampling;
  if (options.basis_rank > 0) {
    rule.rank_limit = options.basis_rank;
    rule.expected_rank = std::min(expected_rank, options.basis_rank);
    if (!options.adaptive_rank) rule.error = kRoundingFloor / 3;  // only the limit stops it
  }
  const bool prescribed = options.basis_oversampling > 0 || options.basis_rank > 0 ||
                          options.sampling != Sampling::kSpread;
  if (prescribed || goal.thorough) rule.lean = false;
  return rule;
}

}  // namespace midbf
