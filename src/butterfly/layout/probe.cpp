#include "butterfly/layout/probe.hpp"

#include <algorithm>
#include <cmath>

namespace midbf {
namespace {

// A dense block of that size fills the caches, and its ID takes seconds.
constexpr Index kUselessRank = 1200;
// The error is divided among the levels, and ranks follow its logarithm: a rough count will do.
constexpr Index kTypicalLevels = 8;
// Below L, leaves this close to the tree's own would cost more to fit than they save.
constexpr int kNeedlessLevels = 3;
// Once boxes have several times as many points as their rank, it changes slowly from level to
// level, and most can be interpolated.
constexpr Index kSettled = 4;
constexpr int kProbeEvery = 3;
// Trials take points in multiples of this, so that a guess that is off by one changes no draw.
constexpr Index kPointStep = 16;

bool tries_rounding(const Family& family, const Goal& goal) {
  return family.traits().rounds_leaves && !goal.single_storage() && goal.leaf_rounding() > 0;
}

}  // namespace

Prober::Prober(const Family& family, Side side, const Goal& goal, const Context& context)
    : family_(family),
      side_(side),
      goal_(goal),
      options_(context.options()),
      random_(context.random(Stage::kLayout).stream(side)),
      storage_(tries_rounding(family, goal) ? Storage::kCompensated : Storage::kDouble) {}

// A trial's box and its group of far points. Boxes are picked by their points, so that full ones
// count for more. The steps are those of the R2 sequence, of which any first part covers the matrix
// evenly.
Both<Range> Prober::boxes(Index trial, const LevelLayout& level) const {
  constexpr Both<double> kSteps{0.7548776662466927, 0.5698402909980532};
  Random origin = random_;
  Both<Range> boxes;
  for (const Side side : kSides) {
    const BoxTree& tree = family_.tree(side);
    const int depth = side == side_ ? level.depth : level.group_depth;
    const double place = std::fmod(origin.uniform() + kSteps[side] * static_cast<double>(trial), 1);
    const auto position = static_cast<Index>(place * static_cast<double>(tree.size()));
    boxes[side] = tree.box(depth, tree.box_at(depth, position));
  }
  return boxes;
}

// Takes ever more of the box's points, until the rank is well below their number.
std::optional<Prober::Trial> Prober::try_basis(Index trial, const LevelLayout& level, int depth,
                                               Index guess, OnCaller on_caller) {
  const Both<Range> pair = boxes(trial, level);
  const Range box = pair[side_];
  for (Index count = round_up(2 * guess + kPointStep, kPointStep);; count *= 2) {
    Random random = random_.stream(trial);
    std::vector<Index> points = random.distinct(count, box.size());
    for (Index& point : points) point += box.first;
    const Index room = std::min(count / 2, box.size());
    const double work =
        family_.fit_work(static_cast<double>(room), static_cast<double>(points.size())).time();
    if (spent_ + work > limit_) return std::nullopt;
    spent_ += work;
    const Basis basis = family_.probe(
        {side_, level.depth, points, far_depth(depth, level.depth), pair[opposite(side_)],
         fit_rule(family_, goal_, kTypicalLevels, room, options_), random_.stream(-1 - trial),
         storage_},
        on_caller);
    if (basis.rank > kUselessRank) return std::nullopt;
    if (count >= box.size() || 3 * basis.rank <= 2 * count)
      return Trial{basis.rank, basis.rounding};
  }
}

// Costs go with the square of the rank, so a level's is the root mean square of the trials'.
bool Prober::probe(LevelLayout& level, int depth, Index guess, OnCaller on_caller) {
  const Index trials =
      std::min(family_.traits().trials, Index{1} << (level.depth + level.group_depth));
  double ranks = 0;
  double roundings = 0;
  for (Index t = 0; t < trials; ++t) {
    const std::optional<Trial> trial = try_basis(t, level, depth, guess, on_caller);
    if (!trial) return false;
    ranks += std::pow(trial->rank, 2) / static_cast<double>(trials);
    roundings += std::pow(trial->rounding, 2) / static_cast<double>(trials);
  }
  level.expected_rank = std::max<Index>(std::lround(std::sqrt(ranks)), 1);
  level.rounds_well =
      storage_ == Storage::kCompensated && std::sqrt(roundings) <= goal_.leaf_rounding();
  return true;
}

std::vector<LevelLayout> Prober::levels(int depth, double budget, OnCaller on_caller) {
  limit_ = spent_ + budget;
  const BoxTree& tree = family_.tree(side_);
  const int last_far = family_.tree(opposite(side_)).depth();
  const int top = std::max(0, depth - last_far);
  // A rank limit keeps the paper's trees, because it would hide how fast ranks grow at a small L.
  const int bottom =
      std::clamp(depth, options_.basis_rank > 0 ? 0 : tree.depth() - kNeedlessLevels, tree.depth());
  const auto level_at = [&](int b) {
    return LevelLayout{b, family_.group_depth(b, far_depth(depth, b), false)};
  };
  std::vector<LevelLayout> levels;
  for (int b = bottom; b >= top; --b) {
    LevelLayout level = level_at(b);
    const LevelLayout last = levels.empty() ? LevelLayout{b + 1} : levels.back();
    // Ranks keep growing against the root, and drop where the far boxes run out of points.
    const bool steady = b < depth && b > top && far_depth(depth, b) + 1 < last_far;
    if (steady && !levels.empty() && tree.size() >> b > kSettled * last.expected_rank &&
        last.depth - b < kProbeEvery) {
      continue;
    }
    if (const auto known = root_levels_.find(b); b >= depth && known != root_levels_.end()) {
      level = known->second;
    } else if (!probe(level, depth, last.expected_rank, on_caller)) {
      break;
    }
    if (b >= depth) root_levels_[b] = level;
    for (int skipped = last.depth - 1; skipped > b; --skipped) {
      LevelLayout& between = levels.emplace_back(level_at(skipped));
      between.expected_rank = last.expected_rank + (level.expected_rank - last.expected_rank) *
                                                       (last.depth - skipped) / (last.depth - b);
      between.rounds_well = level.rounds_well;
    }
    levels.push_back(level);
  }
  // Dropped only now, so that the other levels' ranks do not depend on the number of processes.
  const int least = std::min(goal_.switch_depth, tree.depth());
  std::erase_if(levels, [&](const LevelLayout& level) { return level.depth < least; });
  return levels;
}

}  // namespace midbf
