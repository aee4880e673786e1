// The shape of a butterfly, chosen by a cost model from a few probe IDs. The model uses no timings
// and no property of the machine, so the choice repeats.
#pragma once

#include <algorithm>
#include <vector>

#include "butterfly/bases/family.hpp"

namespace midbf {

struct LevelLayout {
  int depth = 0;
  int group_depth = 0;
  Index expected_rank = 0;   // of the boxes that have more candidates than that
  bool rounds_well = false;  // its bases meet Goal::leaf_rounding
  bool identity = false;     // it has no bases: every point is in the skeleton
  // Congruent boxes that have a common ancestor this many levels up use one basis.
  int region_height = 0;

  Index rank(Index candidates) const {
    return identity ? candidates : std::min(candidates, expected_rank);
  }
};

// Leaves hold most of the numbers of a kernel that barely oscillates. Rounding the levels above
// them as well would save little, and could use up the margin.
inline Storage storage_of(const Goal& goal, const LevelLayout& level, bool leaves) {
  if (goal.single_storage()) return Storage::kSingle;
  return leaves && level.rounds_well ? Storage::kCompensated : Storage::kDouble;
}

// The depth of the far boxes that a box meets in a butterfly of depth L. Boxes that are deeper than
// L all meet the root, which gives a kernel that barely oscillates small leaves and few pairs.
inline int far_depth(int butterfly_depth, int box_depth) {
  return std::max(butterfly_depth - box_depth, 0);
}

inline constexpr double kUsualApplies = 100;

inline double expected_applies(const Options& options) {
  return options.applies > 0 ? static_cast<double>(options.applies) : kUsualApplies;
}

struct Layout {
  Goal goal;
  Method method = Method::kDense;
  int depth = 0;                         // L: the depths of the two boxes in a pair add up to it
  Both<std::vector<LevelLayout>> wings;  // from the leaves up to the switch level
  bool stored_middle = false;

  int switch_depth(Side side) const { return wings[side].back().depth; }
};

// The cheapest layout that fits the memory limit. If none fits, it refuses with the bytes that the
// leanest would need. The search and the bases keep to the context's allowance. That is lifted
// where the whole matrix is ruled out, since nothing is then left to fall back on.
Layout choose_layout(const Family& family, const Goal& goal, Context& context);

// The rule for each basis of a butterfly with this many levels of bases.
FitRule fit_rule(const Family& family, const Goal& goal, Index levels, Index expected_rank,
                 const Options& options);

}  // namespace midbf
