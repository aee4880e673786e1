#include "butterfly/layout/probe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace midbf {
namespace {

// Enough that some lie on each side of an edge that runs across the matrix.
constexpr Index kPlaces = 8;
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

// A level's rank is a cap for all its boxes, which one with few points would set too low.
Range fullest_around(const BoxTree& tree, int depth, Range box) {
  constexpr Index kCousins = 8;
  const Index first = tree.box_at(depth, box.first) & -kCousins;
  for (Index b = first; b < std::min(first + kCousins, Index{1} << depth); ++b) {
    if (tree.box(depth, b).size() > box.size()) box = tree.box(depth, b);
  }
  return box;
}

}  // namespace

Prober::Prober(const Family& family, Side side, const Goal& goal, Context& context)
    : family_(family),
      side_(side),
      goal_(goal),
      options_(context.options()),
      memory_(static_cast<double>(context.budget().limit()) * context.processes()),
      random_(context.random(Stage::kLayout).stream(side)),
      storage_(tries_rounding(family, goal) ? Storage::kCompensated : Storage::kDouble) {}

// A trial's box and its group of far points. Boxes are picked by their points, so that full ones
// count for more. The steps are those of the R2 sequence, of which any first part covers the matrix
// evenly.
Both<Range> Prober::boxes(Index place, const LevelLayout& level) const {
  constexpr Both<double> kSteps{0.7548776662466927, 0.5698402909980532};
  Random origin = random_;
  Both<Range> boxes;
  for (const Side side : kSides) {
    const BoxTree& tree = family_.tree(side);
    const int depth = side == side_ ? level.depth : level.group_depth;
    const double share = std::fmod(origin.uniform() + kSteps[side] * static_cast<double>(place), 1);
    const auto position = static_cast<Index>(share * static_cast<double>(tree.size()));
    boxes[side] = tree.box(depth, tree.box_at(depth, position));
  }
  return boxes;
}

// The same points in some of the boxes that would share the basis of `box`. They come from a wider
// region, which makes up for the hard pairs that only a checked fit finds.
std::vector<std::vector<Index>> Prober::congruent_points(const LevelLayout& level, Range box,
                                                         Indices points, Random& random) const {
  constexpr Index kBoxes = 64;
  constexpr int kWider = 2;
  std::vector<std::vector<Index>> others;
  if (level.region_height == 0) return others;
  const BoxTree& tree = family_.tree(side_);
  const Index own = tree.box_at(level.depth, box.first);
  for (const Index relative :
       random.distinct(kBoxes, Index{1} << std::min(level.region_height + kWider, level.depth))) {
    const Index other = own ^ relative;
    const Range range = tree.box(level.depth, other);
    if (other == own || tree.pattern(level.depth, other) != tree.pattern(level.depth, own) ||
        range.size() != box.size()) {
      continue;
    }
    for (Index& point : others.emplace_back(points.begin(), points.end())) {
      point += range.first - box.first;
    }
  }
  return others;
}

// Takes ever more of the box's points, until a third of them are redundant.
std::optional<Prober::Trial> Prober::try_basis(Index place, const LevelLayout& level, int depth,
                                               Index guess, OnCaller on_caller) {
  const Both<Range> pair = boxes(place, level);
  Index count = round_up(2 * guess + kPointStep, kPointStep);
  const Range box = pair[side_].size() > count
                        ? pair[side_]
                        : fullest_around(family_.tree(side_), level.depth, pair[side_]);
  // Each basis of rank k brings at least k^2 numbers, and half of the boxes may be empty.
  const double room_for_each = std::ldexp(2 * memory_, -level.depth - level.group_depth);
  const auto useless = std::min<double>(kUselessRank, std::sqrt(room_for_each / sizeof(float)));
  for (;; count *= 2) {
    Random random = random_.stream(place);
    std::vector<Index> points = random.distinct(count, box.size());
    for (Index& point : points) point += box.first;
    const std::vector<std::vector<Index>> others = congruent_points(level, box, points, random);
    const std::vector<Indices> congruent(others.begin(), others.end());
    const Index room = std::min(count / 2, box.size());
    const double work =
        family_.fit_work(static_cast<double>(room), static_cast<double>(points.size())).time();
    if (spent_ + work > limit_) return std::nullopt;
    spent_ += work;
    const Basis basis = family_.probe(
        {side_, level.depth, points, far_depth(depth, level.depth), pair[opposite(side_)],
         fit_rule(family_, goal_, kTypicalLevels, room, options_), random_.stream(-1 - place),
         storage_, congruent},
        on_caller);
    if (basis.rank > useless) return std::nullopt;
    if (count >= box.size() || 3 * basis.rank <= 2 * count) {
      return Trial{basis.rank, basis.rounding};
    }
  }
}

// What a sparse kernel's ranks would be if it were a band: full in the few pairs along it.
double Prober::band_rank(const LevelLayout& level) const {
  if (!family_.traits().sparse) return 0;
  const Index full = std::min(family_.tree(side_).size() >> level.depth,
                              family_.tree(opposite(side_)).size() >> level.group_depth);
  return static_cast<double>(full) /
         std::sqrt(Index{1} << std::min(level.depth, level.group_depth));
}

// Costs go with the square of the rank, so a level's is the root mean square of its trials'.
bool Prober::probe(LevelLayout& level, int depth, Index guess, OnCaller on_caller) {
  const Index places =
      typical_ ? 1 : std::min(kPlaces, Index{1} << (level.depth + level.group_depth));
  std::vector<double> ranks;
  double roundings = 0;
  for (Index t = 0; t < places; ++t) {
    const std::optional<Trial> trial =
        try_basis(typical_.value_or(t), level, depth, guess, on_caller);
    if (!trial) return false;
    ranks.push_back(static_cast<double>(trial->rank));
    roundings += trial->rounding * trial->rounding;
  }
  const auto trials = static_cast<double>(ranks.size());
  const double rank =
      std::sqrt(std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0) / trials);
  if (family_.traits().alike && !typical_) {
    typical_ =
        std::ranges::min_element(ranks, {}, [&](double own) { return std::abs(own - rank); }) -
        ranks.begin();
  }
  const double checked = family_.traits().checked_growth * rank;
  level.expected_rank = std::max<Index>(std::lround(std::max(checked, band_rank(level))), 1);
  level.rounds_well =
      storage_ == Storage::kCompensated && std::sqrt(roundings / trials) <= goal_.leaf_rounding();
  return true;
}

// More regions on a grid give lower ranks, and so a faster apply, for more fits. The best number
// grows about as the cube root of the pairs in all applies: 32 for a hundred applies at L = 14.
int Prober::region_depth(int depth) const {
  constexpr double kPairsForOne = 40;
  const double pairs = std::ldexp(expected_applies(options_), depth);
  return std::max(1, static_cast<int>(std::lround(std::log2(pairs / kPairsForOne) / 3)));
}

// Far boxes differ more, and shared ranks grow, as the box that meets them grows. Near the root
// there are few boxes, so the far boxes fall into groups that keep the number of fits from falling.
LevelLayout Prober::level_at(int box_depth, int depth, bool congruent) const {
  constexpr int kFewestFits = 4;  // as a power of two: enough for the threads
  const int fits = congruent ? region_depth(depth) : kFewestFits;
  return {.depth = box_depth,
          .group_depth = family_.group_depth(std::min(fits, kFewestFits) - box_depth,
                                             far_depth(depth, box_depth)),
          .region_height = congruent ? std::max(box_depth - fits, 0) : 0};
}

// Boxes that are congruent in index space need not be so in the phase: a measured height or field
// map is rough. So one box is compared with its class, at the deepest level that halves its points.
std::optional<bool> Prober::boxes_are_alike(int depth, Range box_depths, OnCaller on_caller) {
  constexpr double kMostExcess = 1.6;  // smooth phases stay below 1.4, and noise is above 2
  Index guess = 0;
  for (auto b = static_cast<int>(box_depths.last) - 1; b >= box_depths.first; --b) {
    const std::optional<Trial> own =
        try_basis(0, level_at(b, depth, false), depth, guess, on_caller);
    if (!own) break;
    guess = own->rank;
    if (2 * own->rank > family_.tree(side_).size() >> b) continue;
    const std::optional<Trial> all =
        try_basis(0, level_at(b, depth, true), depth, guess, on_caller);
    return all &&
           static_cast<double>(all->rank) <= kMostExcess * static_cast<double>(own->rank + 1);
  }
  return std::nullopt;
}

std::vector<LevelLayout> Prober::levels(int depth, double budget, OnCaller on_caller) {
  limit_ = spent_ + budget;
  const BoxTree& tree = family_.tree(side_);
  const int last_far = family_.tree(opposite(side_)).depth();
  const int top = std::max(0, depth - last_far);
  // A rank limit keeps the paper's trees, because it would hide how fast ranks grow at a small L.
  const int bottom =
      std::clamp(depth, options_.basis_rank > 0 ? 0 : tree.depth() - kNeedlessLevels, tree.depth());
  if (!congruent_ && tree.on_lattice())
    congruent_ = boxes_are_alike(depth, {top, bottom + 1}, on_caller);
  const auto level_at = [&](int b) { return this->level_at(b, depth, congruent_.value_or(false)); };
  if (family_.traits().alike && !typical_ && top <= bottom) {
    // Places are compared on large boxes, which differ most, and cost no more than small ones.
    LevelLayout level = level_at(std::clamp(depth / 3, top, bottom));
    if (!probe(level, depth, 0, on_caller)) typical_ = 0;
  }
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
      level.expected_rank = known->second.expected_rank;
      level.rounds_well = known->second.rounds_well;
    } else if (!probe(level, depth, last.expected_rank, on_caller)) {
      break;
    }
    // One group does not speak for all, and their mean rank is no lower than it was without them.
    if (family_.traits().alike && level.group_depth > 0) {
      level.expected_rank = std::max(level.expected_rank, last.expected_rank);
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
