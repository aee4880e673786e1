#include "butterfly/layout/probe.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "butterfly/bases/sorted_form.hpp"

namespace midbf {
namespace {

constexpr Index kUselessRank = 1200;

// Far boxes differ more, and shared ranks grow, as the box that meets them grows. Near the root
// there are few boxes, so sharing among fewer far boxes costs little there. It also leaves every
// level enough bases for the threads.
int group_depth(const Family& family, int depth, int far) {
  constexpr int kFewestBases = 4;  // as powers of two
  constexpr int kSmallestGroup = 6;
  if (family.phase() == nullptr) return far;
  return std::max(0, std::min(kFewestBases - depth, far - kSmallestGroup));
}

struct Prober {
  const Family& family;
  Side side;
  int butterfly_depth;
  const Goal& goal;
  const Options& options;
  OnCaller on_caller;
  Random random;
  Effort effort;
  double rounding = 0;  // the sum of its squares, over the trials of one level

  bool tries_rounding() const {
    return family.phase() != nullptr && !goal.single_storage() && goal.leaf_rounding() > 0;
  }

  // A box is picked by one of its points, so that full boxes count for more.
  Range random_box(Side of, int depth) {
    const BoxTree& tree = family.tree(of);
    return tree.box(depth, tree.box_at(depth, random.below(tree.size())));
  }

  // A shared rank is a cap in the cost model, and a box with few points would not show it.
  Range full_box(int depth) {
    const std::array boxes{random_box(side, depth), random_box(side, depth),
                           random_box(side, depth)};
    return std::ranges::max(boxes, {}, &Range::size);
  }

  // The rank of one random basis, from ever more of the box's points until it stops growing.
  Index rank(const LevelLayout& level, Index guess) {
    const bool shared = family.phase() != nullptr;
    const Index typical_levels = shared ? 10 : 6;
    const Range box = shared ? full_box(level.depth) : random_box(side, level.depth);
    const Range far = random_box(opposite(side), level.group_depth);
    // In coarse steps, or a guess that rounding has moved by one would change every later draw.
    for (Index count = round_up(2 * guess + 16, 16);; count *= 2) {
      std::vector<Index> points = random.distinct(count, box.size());
      for (Index& point : points) point += box.first;
      FitRule rule =
          fit_rule(family, goal, typical_levels, std::min(count / 2, box.size()), options);
      rule.checks = 0;
      const FarField field = family.survey(opposite(side), far_depth(butterfly_depth, level.depth),
                                           level.depth, far, rule, random.stream(count));
      const Basis basis = family.fit({side, points, field, rule, random.stream(-count),
                                      tries_rounding() ? Storage::kCompensated : Storage::kDouble},
                                     on_caller);
      if (count >= box.size() || 3 * basis.rank <= 2 * count || basis.rank > kUselessRank) {
        rounding += basis.rounding * basis.rounding;
        return std::max<Index>(basis.rank, 1);
      }
    }
  }

  // Small ranks are cheap to probe, and vary more in proportion.
  LevelLayout probe(LevelLayout level, Index guess) {
    rounding = 0;
    const Index first = rank(level, guess);
    const Index trials = first < 48 || effort == Effort::kCareful ? 3 : 1;
    Index sum = first;
    for (Index trial = 1; trial < trials; ++trial) sum += rank(level, first);
    // A shared basis of a large box also takes in rare far points, which a probe does not see.
    // Its rank does not grow by them if the phase has hardly any factors.
    const bool large = family.tree(side).size() >> level.depth > 4 * first;
    level.expected_rank = ceil_div(
        sum + (family.phase() != nullptr && family.phase()->rank() > 2 && large ? sum / 8 : 0),
        trials);
    level.rounds_well = tries_rounding() && std::sqrt(rounding / trials) <= goal.leaf_rounding();
    return level;
  }
};

}  // namespace

std::vector<LevelLayout> probe_levels(const Family& family, Side side, int depth, const Goal& goal,
                                      Effort effort, RootLevels& root_levels,
                                      const Context& context, OnCaller on_caller) {
  const Random random = context.random(Stage::kLayout).stream(2 * depth + side);
  Prober prober{family, side, depth, goal, context.options(), on_caller, random, effort};
  const int top = std::max(0, depth - family.tree(opposite(side)).depth());
  std::vector<LevelLayout> levels;
  Index last = 0;  // the last level that was probed
  // Below L, leaves of fewer than some 32 points would cost more to fit than they save. A rank
  // limit keeps the paper's trees, because it would hide how fast ranks grow at a small L.
  const int deepest = family.tree(side).depth();
  const int bottom = std::clamp(depth, context.options().basis_rank > 0 ? 0 : deepest - 3, deepest);
  for (int b = bottom; b >= top; --b) {
    LevelLayout& level =
        levels.emplace_back(LevelLayout{b, group_depth(family, b, far_depth(depth, b))});
    const Index index = std::ssize(levels) - 1;
    const Index known = std::max<Index>(levels[last].expected_rank, 8);
    // Once boxes are well above their rank it changes slowly, and every third level will do. Not so
    // against the root, which does not shrink as the boxes grow.
    const bool slow = family.tree(side).size() >> b > 4 * known && index > 0 && b < depth;
    // It drops at the top, where far boxes run out of points.
    const bool drops =
        b == top + 1 && family.tree(opposite(side)).size() >> far_depth(depth, b) < 32;
    if (slow && index - last < 3 && b > top && !drops) continue;
    if (b >= depth && !root_levels.contains(b)) root_levels[b] = prober.probe(level, known);
    level = b >= depth ? root_levels[b] : prober.probe(level, known);
    for (Index i = last + 1; i < index; ++i) {
      const Index from = levels[last].expected_rank;
      levels[i].expected_rank = from + (level.expected_rank - from) * (i - last) / (index - last);
      levels[i].rounds_well = level.rounds_well;
    }
    last = index;
    if (level.expected_rank > kUselessRank) {
      levels.pop_back();
      break;
    }
  }
  // Dropped only now, so that the other levels' ranks do not depend on the number of processes.
  const int least = std::min(goal.switch_depth, family.tree(side).depth());
  std::erase_if(levels, [&](const LevelLayout& level) { return level.depth < least; });
  return levels;
}

}  // namespace midbf
