// What each basis of a layout must reach, and from how many far points.
#include <cmath>

#include "butterfly/layout/layout.hpp"

namespace midbf {

FitRule fit_rule(const Family& family, const Goal& goal, Index levels, Index expected_rank,
                 const Options& options) {
  // The errors of the levels add like independent ones, each enlarged by the levels before it.
  constexpr double kShare = 0.45;
  FitRule rule = family.rule(expected_rank);
  rule.error = kShare * goal.error / std::sqrt(std::max<Index>(levels, 1));
  if (goal.thorough) rule.checks *= 4;
  if (options.basis_oversampling > 0) rule.oversampling = options.basis_oversampling;
  if (options.basis_rank > 0) {
    rule.rank_limit = options.basis_rank;
    rule.expected_rank = std::min(expected_rank, options.basis_rank);
    if (!options.adaptive_rank) rule.error = 1e-15;
  }
  return rule;
}

}  // namespace midbf
