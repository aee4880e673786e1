// Gives levels of shared bases their carriers: stored, or as factors to compute them from.
#pragma once

#include "butterfly/bases/family.hpp"
#include "butterfly/bases/sorted_form.hpp"

namespace midbf {

// `candidates` has the tree position of each element of Level::sources. Until keep_carrier_factors
// has run, Level::factor_columns holds tree positions too.
void attach_carriers(const SortedForm& form, const Supplies& supplies, Side side, bool first_level,
                     Indices candidates, Level& level);

// Copies into the wing the factors of just those points that its levels need.
void keep_carrier_factors(const SortedForm& form, const Supplies& supplies, Side side, Wing& wing);

Cost carriers_cost(const SortedForm& form, const Goal& goal, const LevelSize& level);

}  // namespace midbf
