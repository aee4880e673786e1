// The shape of a butterfly, chosen by a cost model from a few probe IDs. The model uses no timings
// and no property of the machine, so the choice repeats.
#pragma once

#include <algorithm>
#include <vector>

#include "butterfly/bases/family.hpp"

namespace midbf {

// What the build aims at.
struct Goal {
  double error = 0;  // relative, in the Frobenius norm
  bool double_only = false;
  Method method = Method::kAuto;
  int switch_depth = 0;      // the least, on both sides
  bool distributed = false;  // over processes, which exchange the weights at the switch level
  // What the caller needs after the build, beside the factorization and its workspace.
  double reserved_bytes = 0;

  // After a failed check: try bases on more far points, and fit them to the user's points whose
  // lines were the worst.
  bool thorough = false;
  Both<std::vector<Index>> suspects{};

  bool single_arithmetic() const { return !double_only && error >= 4e-5; }
  bool single_storage() const { return !double_only && error >= 4e-7; }
  // Below that, leaves may still be held in single precision if rounding them costs this much.
  // Plain rounding must stay within the allowance for spikes, since the probes see only some boxes.
  double leaf_rounding() const { return !double_only && error >= 1.5e-8 ? error / 4 : 0; }
  bool exact_waves() const { return double_only || error < 3e-7; }
};

struct LevelLayout {
  int depth = 0;
  int group_depth = 0;
  Index expected_rank = 0;   // 0 for identity bases
  bool rounds_well = false;  // its bases meet Goal::leaf_rounding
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

struct Layout {
  Goal goal;
  Method method = Method::kDense;
  int depth = 0;                         // L: the depths of the two boxes in a pair add up to it
  Both<std::vector<LevelLayout>> wings;  // from the leaves up to the switch level
  bool stored_middle = false;
  double bytes = 0;  // in each process, at the peak of the build

  int switch_depth(Side side) const { return wings[side].back().depth; }
};

// The cheapest layout that fits the memory limit. If none fits, it refuses with the bytes that the
// leanest would need.
Layout choose_layout(const Family& family, const Goal& goal, Context& context);

// The rule for each basis of a butterfly with this many levels of bases.
FitRule fit_rule(const Family& family, const Goal& goal, Index levels, Index expected_rank,
                 const Options& options);

// Carriers are stored where that takes less memory than the factors do, or where a tile is too
// narrow to compute them at speed.
bool stores_carriers(Index far_boxes, Index phase_rank, bool single);

}  // namespace midbf
