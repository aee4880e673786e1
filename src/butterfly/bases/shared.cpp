#include "butterfly/bases/shared.hpp"

#include <algorithm>

#include "butterfly/bases/carriers.hpp"
#include "butterfly/bases/computed_middle.hpp"
#include "butterfly/bases/joint_field.hpp"

namespace midbf {

FamilyTraits SharedBases::traits() const {
  return {.method = Method::kShared,
          .whole = Method::kDirect,
          .computes_middle = true,
          .rounds_leaves = true,
          .alike = true,
          // The rare far points that trials add hide in the phase's further dimensions.
          .checked_growth = 1.3 - 0.3 / static_cast<double>(std::max<Index>(form_.rank(), 1)),
          .phase_rank = form_.rank(),
          .bytes = form_.bytes()};
}

int SharedBases::group_depth(int wanted, int far_depth) const {
  constexpr int kSmallestGroup = 6;  // as a power of two: a few tiles, to be worth reading a basis
  return std::max(0, std::min(wanted, far_depth - kSmallestGroup));
}

void SharedBases::finish_level(const Supplies& supplies, Side side, bool first, Indices candidates,
                               Level& level) const {
  attach_carriers(form_, supplies, side, first, candidates, level);
}

void SharedBases::finish_wing(const Supplies& supplies, Side side, Wing& wing) const {
  keep_carrier_factors(form_, supplies, side, wing);
}

void SharedBases::keep_factors(const Supplies& supplies, const Both<Skeletons>& skeletons,
                               Middle& middle) const {
  keep_middle_factors(form_, supplies, skeletons, middle);
}

Work SharedBases::fit_work(double rank, double candidates) const {
  Work work;
  work[Count::kSharedFit] = 1;
  work[Count::kSample] = rank * candidates;
  work[Count::kSampleFactor] = rank * candidates * static_cast<double>(form_.rank());
  work[Count::kElimination] = eliminations(rank, candidates);
  return work;
}

Work SharedBases::copy_work(double candidates) const {
  Work work;
  work.add(entry_work(), JointField::kCalledPoints * candidates);
  return work;
}

Work SharedBases::entry_work() const {
  Work work;
  work[Count::kWave] = 1;
  work[Count::kWaveFactor] = static_cast<double>(form_.rank());
  return work;
}

Cost SharedBases::finish_cost(const Goal& goal, const LevelSize& level) const {
  return carriers_cost(form_, goal, level);
}

Cost SharedBases::factors_cost(const Goal& goal, const Both<LevelSize>& ports) const {
  return middle_factors_cost(form_, goal, ports);
}

}  // namespace midbf
