// A middle factor that keeps its skeletons' factors, and computes its entries in each apply.
#pragma once

#include "butterfly/bases/family.hpp"
#include "butterfly/bases/sorted_form.hpp"

namespace midbf {

void keep_middle_factors(const SortedForm& form, const Supplies& supplies,
                         const Both<Skeletons>& skeletons, Middle& middle);

Cost middle_factors_cost(const SortedForm& form, const Goal& goal, const Both<LevelSize>& ports);

}  // namespace midbf
