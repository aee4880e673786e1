// What each basis of a layout must reach, and from how many far points.
#include <cmath>

#include "butterfly/bases/sorted_form.hpp"
#include "butterfly/layout/layout.hpp"

namespace midbf {

FitRule fit_rule(const Family& family, const Goal& goal, Index levels, Index expected_rank,
                 const Options& options) {
  // The errors of the levels add like independent ones, each enlarged by the levels before it.
  constexpr double kShare = 0.45;
  const bool shared = family.phase() != nullptr;
  // Where entries are cheap beside an ID, more far points save more refits than they cost.
  const bool ample = shared && expected_rank > 1.5 * (family.phase()->rank() + 20);
  FitRule rule{.error = kShare * goal.error / std::sqrt(std::max<Index>(levels, 1)),
               .expected_rank = expected_rank,
               .oversampling = shared ? 3.5 : 2.5,
               .folding = ample ? 2 : 1,
               .checks = (shared ? 2 : 1) * (goal.thorough ? 4 : 1)};
  if (options.basis_oversampling > 0) rule.oversampling = options.basis_oversampling;
  if (options.basis_rank > 0) {
    rule.rank_limit = options.basis_rank;
    rule.expected_rank = std::min(expected_rank, options.basis_rank);
    if (!options.adaptive_rank) rule.error = 1e-15;
  }
  return rule;
}

}  // namespace midbf
