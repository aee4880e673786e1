#include "butterfly/layout/layout.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <map>
#include <optional>

#include "base/error.hpp"
#include "butterfly/layout/cost.hpp"
#include "butterfly/layout/probe.hpp"

namespace midbf {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
// Policy: the most that probes may take of the allowance. The rest is for the bases.
constexpr double kSearchShare = 0.5;
// A depth whose few probes take a tenth of the best layout's wait has ranks too large to win. That
// is not worth minding below a twentieth of a second.
constexpr double kHopelessShare = 0.1;
constexpr double kUnnoticed = 1e9;
// After a double step down that leaves this much of the burden, the best depth is close, and the
// probes of another such step would be the dearest of all.
constexpr double kFlat = 0.8;

int floor_log2(Index value) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(value | 1))) - 1;
}

struct WingChoice {
  std::vector<LevelLayout> levels;
  WingCost cost;
};

// A layout that breaks a limit is worse than any that does not, and the less so the closer it
// comes. That leads the search into the limits.
struct Score {
  double excess = kNever;  // over the memory limit or the allowance, as a ratio; 1 within both
  double burden = kNever;

  bool operator<(const Score& other) const {
    return excess != other.excess ? excess < other.excess : burden < other.burden;
  }
};

// Every process must reach the same layout, so the limits are read once, and work is counted by the
// cost model.
class Search {
 public:
  Search(const Family& family, const Goal& goal, Context& context)
      : family_(family),
        traits_(family.traits()),
        goal_(goal),
        context_(context),
        model_(family, goal, context.options().batch, expected_applies(context.options())),
        probers_{Prober(family, kRows, goal, context), Prober(family, kColumns, goal, context)},
        memory_(static_cast<double>(context.budget().available())) {}

  // No bases at all. The boxes are there for the threads and the caches.
  void try_whole_matrix() {
    constexpr Index kCachedSide = 128;  // of a block that is read and stored while in cache
    constexpr int kComputedDepth = 4;   // 256 pairs serve the threads, and more need more carriers
    Both<int> depths{};
    for (const Side side : kSides) {
      int wanted = floor_log2(family_.tree(side).size() / kCachedSide);
      if (traits_.computes_middle) wanted = std::min(wanted, kComputedDepth);
      depths[side] = std::min(family_.tree(side).depth(), std::max(goal_.switch_depth, wanted));
    }
    const int depth = depths[kRows] + depths[kColumns];
    offer(traits_.whole, depth, identity(kRows, depths[kRows], depth),
          identity(kColumns, depths[kColumns], depth), !traits_.computes_middle);
  }

  // Walks downhill from the depth of a transform at Nyquist sampling.
  void try_butterflies() {
    if (!best_) context_.allow(Context::kAnyWork);
    allowance_ = context_.allowance();
    const int deepest = family_.tree(kRows).depth() + family_.tree(kColumns).depth();
    const int shallowest = std::min(2 * goal_.switch_depth, deepest);
    int best = std::clamp(deepest / 2 + 1, shallowest, deepest);
    score_at(best);
    for (const int step : {-2, 2, 1, -1}) {
      for (int next = best + step; next >= shallowest && next <= deepest; next += step) {
        const Score current = score_at(best);
        if (score_at(next) < current) {
          best = next;
          if (step == -2 && current.excess == 1 && scores_[next].burden > kFlat * current.burden)
            break;
        } else if (current.excess < kNever) {
          break;
        }
      }
    }
  }

  double wait() const { return wait_; }

  Layout result() const {
    if (best_) return *best_;
    if (leanest_ < kNever) context_.budget().require(leanest_, "the leanest factorization");
    fail(Status::kArgument,
         "no butterfly has ranks of any use on this kernel; leave the method and the leaf size to "
         "the library");
  }

 private:
  WingChoice identity(Side side, int box_depth, int depth) const {
    const std::vector<LevelLayout> levels{{.depth = box_depth,
                                           .group_depth = family_.group_depth(0, depth - box_depth),
                                           .identity = true}};
    return {levels, model_.wing(side, depth, levels).front()};
  }

  // The ways to reach each switch depth.
  std::map<int, std::vector<WingChoice>> wings(Side side, int depth,
                                               std::span<const LevelLayout> levels) const {
    const Index leaf_size = context_.options().leaf_size;
    const Index points = family_.tree(side).size();
    const int given = std::min(family_.tree(side).depth(),
                               leaf_size > 0 ? floor_log2(2 * ceil_div(points, leaf_size) - 1) : 0);
    std::map<int, std::vector<WingChoice>> choices;
    for (std::size_t leaf = 0; leaf < levels.size(); ++leaf) {
      const LevelLayout& level = levels[leaf];
      if (leaf_size == 0 && level.depth <= depth) {
        choices[level.depth].push_back(identity(side, level.depth, depth));
      }
      const bool compresses =
          level.expected_rank < points >> level.depth || leaf + 1 == levels.size();
      if (leaf_size > 0 ? level.depth != given : !compresses) continue;
      const std::vector<WingCost> costs = model_.wing(side, depth, levels.subspan(leaf));
      for (std::size_t i = 0; i < costs.size(); ++i) {
        const auto used = levels.subspan(leaf, i + 1);
        choices[used.back().depth].push_back({{used.begin(), used.end()}, costs[i]});
      }
    }
    return choices;
  }

  double unspent(double work) const { return work - spent_[kRows] - spent_[kColumns]; }

  // Each side is probed by one process, with half of what this depth may take.
  Both<std::vector<LevelLayout>> probe(int depth) {
    const double left = std::min({unspent(kSearchShare * allowance_), unspent(allowance_ - bases_),
                                  kUnnoticed + kHopelessShare * wait_});
    Both<std::vector<LevelLayout>> levels;
    const Range own = context_.share(2);
    family_.for_each(context_, own.size(), [&](Index task, OnCaller on_caller) {
      const Side side = kSides[own.first + task];
      levels[side] = probers_[side].levels(depth, left / 2, on_caller);
      spent_[side] = probers_[side].spent();
    });
    context_.pool(std::span<double>(spent_), own);
    for (const Side side : kSides) levels[side] = context_.pooled(levels[side]);
    return levels;
  }

  // Of the best layout of this depth.
  Score score_at(int depth) {
    if (const auto known = scores_.find(depth); known != scores_.end()) return known->second;
    const Both<std::vector<LevelLayout>> levels = probe(depth);
    Both<std::map<int, std::vector<WingChoice>>> choices;
    context_.for_each(2, [&](Index i) { choices[i] = wings(kSides[i], depth, levels[i]); });
    Score least;
    for (const auto& [switch_depth, row_wings] : choices[kRows]) {
      for (const WingChoice& rows : row_wings) {
        for (const WingChoice& columns : choices[kColumns][depth - switch_depth]) {
          if (rows.levels[0].identity && columns.levels[0].identity) continue;
          least = std::min(least, offer(traits_.method, depth, rows, columns, true));
          if (!traits_.computes_middle) continue;
          least = std::min(least, offer(traits_.method, depth, rows, columns, false));
        }
      }
    }
    scores_[depth] = least;
    context_.report(1 - 1 / static_cast<double>(scores_.size() + 1));
    return least;
  }

  // Keeps the layout if it is within the limits and the best so far.
  Score offer(Method method, int depth, const WingChoice& rows, const WingChoice& columns,
              bool stored) {
    const Cost cost = model_.butterfly(rows.cost, columns.cost, stored);
    const double peak = model_.peak(cost, context_.processes());
    leanest_ = std::min(leanest_, peak);
    if (method == traits_.whole) wait_ = model_.wait(cost);  // even if it does not fit
    const double bases = method == traits_.whole ? 0 : cost.build.time();
    const double overspent = bases / std::max(unspent(allowance_), 1.0);
    const Score score{std::max({1.0, peak / memory_, overspent}), model_.burden(cost)};
    if (score.excess == 1 && score.burden < burden_) {
      best_ = {goal_, method, depth, {rows.levels, columns.levels}, stored};
      burden_ = score.burden;
      bases_ = bases;
      wait_ = model_.wait(cost);
    }
    return score;
  }

  const Family& family_;
  FamilyTraits traits_;
  const Goal& goal_;
  Context& context_;
  CostModel model_;
  Both<Prober> probers_;
  double memory_;
  double allowance_ = kNever;
  Both<double> spent_{};  // on each side's probes
  std::map<int, Score> scores_;
  std::optional<Layout> best_;
  double burden_ = kNever;  // of the best
  double wait_ = kNever;    // likewise
  double bases_ = 0;        // likewise
  double leanest_ = kNever;
};

}  // namespace

Layout choose_layout(const Family& family, const Goal& goal, Context& context) {
  // Below this many entries, probing takes longer than a butterfly could ever save.
  constexpr Index kSmall = Index{1} << 16;
  const Index entries = family.tree(kRows).size() * family.tree(kColumns).size();
  const bool whole = goal.method == Method::kDirect || goal.method == Method::kDense;
  const bool automatic = goal.method == Method::kAuto;
  Search search(family, goal, context);
  if (whole || automatic || entries == 0) search.try_whole_matrix();
  if (!whole && entries > (automatic ? kSmall : 0)) search.try_butterflies();
  Layout layout = search.result();
  context.foresee(search.wait(), direct_sum_time(static_cast<double>(entries)));
  return layout;
}

}  // namespace midbf
