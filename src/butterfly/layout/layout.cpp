#include "butterfly/layout/layout.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <map>

#include "base/error.hpp"
#include "butterfly/bases/sorted_form.hpp"
#include "butterfly/form/front.hpp"
#include "butterfly/layout/cost.hpp"
#include "butterfly/layout/probe.hpp"

namespace midbf {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

int floor_log2(Index value) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(std::max<Index>(value, 1)))) -
         1;
}

struct WingChoice {
  std::vector<LevelLayout> levels;
  WingCost cost;
};

// A layout that fits.
struct Offer {
  Layout layout;
  Cost cost;
  double total = 0;  // as it counts in the race

  bool has_bases() const {
    return layout.method == Method::kShared || layout.method == Method::kPerPair;
  }
};

// Totals this close are a tie, given the probes' noise.
constexpr double kTie = 1.03;

// The cheapest, or a butterfly that ties with it, applies faster and holds little more.
const Offer& winner(const std::vector<Offer>& offers) {
  constexpr double kLittleMore = 1.12;
  const Offer& cheapest = *std::ranges::min_element(offers, {}, &Offer::total);
  const Offer* best = &cheapest;
  for (const Offer& offer : offers) {
    if (cheapest.has_bases() && offer.has_bases() && offer.total <= kTie * cheapest.total &&
        offer.cost.bytes <= kLittleMore * cheapest.cost.bytes &&
        offer.cost.apply < best->cost.apply) {
      best = &offer;
    }
  }
  return *best;
}

class Search {
 public:
  Search(const Family& family, Goal goal, Context& context)
      : family_(family),
        goal_(std::move(goal)),
        context_(context),
        model_(family, goal_, context.options().batch) {}

  // No bases at all. The boxes are there for the threads and the caches.
  void try_whole_matrix() {
    const bool dense = family_.phase() == nullptr;
    Both<int> depths{};
    for (const Side side : kSides) {
      const int wanted = floor_log2(family_.tree(side).size() / 128);
      depths[side] = std::min(family_.tree(side).depth(),
                              std::max(goal_.switch_depth, dense ? wanted : std::min(wanted, 4)));
    }
    const int depth = depths[kRows] + depths[kColumns];
    // It wins a close race: it needs no build, and its cost is the better known.
    offer(depth,
          {identity(kRows, depths[kRows], depth), identity(kColumns, depths[kColumns], depth)},
          dense, dense ? Method::kDense : Method::kDirect, 0.7);
  }

  // Walks downhill from the depth of a transform at Nyquist sampling.
  void try_butterflies() {
    const int deepest = family_.tree(kRows).depth() + family_.tree(kColumns).depth();
    const int shallowest = std::min(2 * goal_.switch_depth, deepest);
    int best = std::clamp(deepest / 2 + 1, shallowest, deepest);
    cost_at(best);
    for (const int step : {-2, 2, -1, 1}) {
      // Larger blocks would not compress either, and are costly to probe.
      if (step < 0 && !compresses_ && family_.phase() == nullptr && goal_.method == Method::kAuto) {
        continue;
      }
      for (int next = best + step; next >= shallowest && next <= deepest; next += step) {
        const double current = cost_at(best);
        if (cost_at(next) < current) {
          best = next;
        } else if (current < kNever) {
          break;
        }
      }
    }
    settle_close_race();
  }

  Layout result() const {
    if (!offers_.empty()) return winner(offers_).layout;
    if (leanest_ < kNever) context_.budget().require(leanest_, "the leanest factorization");
    fail(Status::kArgument,
         "no butterfly has ranks of any use on this kernel; leave the method and the leaf size to "
         "the library");
  }

 private:
  // Where the applies are long, it pays to probe the two best depths again with more care.
  void settle_close_race() {
    constexpr double kLongApply = 2e9;
    constexpr double kClose = 1.2;
    std::vector<std::pair<double, int>> ranking;
    for (const auto& [depth, total] : costs_) ranking.emplace_back(total, depth);
    std::ranges::sort(ranking);
    if (offers_.empty() || ranking.size() < 2 || ranking[1].first > kClose * ranking[0].first)
      return;
    const Offer& leader = winner(offers_);
    if (!leader.has_bases() || leader.cost.apply < std::max(kLongApply, 4 * leader.cost.build))
      return;
    const Offer fallback = leader;
    for (const int depth : {ranking[0].second, ranking[1].second}) {
      costs_.erase(depth);
      std::erase_if(offers_, [&](const Offer& offer) {
        return offer.has_bases() && offer.layout.depth == depth;
      });
      cost_at(depth, Effort::kCareful);
    }
    if (offers_.empty()) offers_.push_back(fallback);  // larger ranks have left none that fits
  }

  WingChoice identity(Side side, int box_depth, int depth) const {
    const std::vector<LevelLayout> levels{{box_depth, family_.phase() ? 0 : depth - box_depth, 0}};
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
      if (leaf_size == 0 && level.depth <= depth)
        choices[level.depth].push_back(identity(side, level.depth, depth));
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

  double cost_at(int depth, Effort effort = Effort::kQuick) {
    if (const auto known = costs_.find(depth); known != costs_.end()) return known->second;
    Both<std::map<int, std::vector<WingChoice>>> choices;
    Both<std::vector<LevelLayout>> levels;
    const Range own = context_.share(2);
    family_.for_each(context_, own.size(), [&](Index task, OnCaller on_caller) {
      const Side side = kSides[own.first + task];
      levels[side] = probe_levels(family_, side, depth, goal_, effort, root_levels_[side], context_,
                                  on_caller);
    });
    for (const Side side : kSides) {
      levels[side] = context_.pooled(levels[side]);
      for (const LevelLayout& level : levels[side]) {
        const Index smaller =
            std::min(family_.tree(side).size() >> level.depth,
                     family_.tree(opposite(side)).size() >> far_depth(depth, level.depth));
        compresses_ |= 4 * level.expected_rank < 3 * smaller && smaller >= 16;
      }
    }
    context_.for_each(2, [&](Index i) { choices[i] = wings(kSides[i], depth, levels[i]); });
    const Method method = family_.phase() ? Method::kShared : Method::kPerPair;
    double least = kNever;
    for (const auto& [switch_depth, row_wings] : choices[kRows]) {
      for (const WingChoice& rows : row_wings) {
        for (const WingChoice& columns : choices[kColumns][depth - switch_depth]) {
          if (rows.levels[0].expected_rank + columns.levels[0].expected_rank == 0) continue;
          least = std::min(least, offer(depth, {rows, columns}, true, method));
          if (family_.phase())
            least = std::min(least, offer(depth, {rows, columns}, false, method));
        }
      }
    }
    context_.report(1 - std::pow(0.8, costs_.size() + 1));
    return costs_[depth] = least;
  }

  // Returns the layout's cost. One that does not fit costs more than any that does, and the less
  // the leaner it is, so that the walk finds its way into the limit.
  double offer(int depth, const Both<WingChoice>& wings, bool stored, Method method,
               double weight = 1) {
    Cost cost = model_.middle({wings[kRows].cost, wings[kColumns].cost}, stored);
    for (const WingChoice& wing : wings) cost += wing.cost.cost;
    const double peak = cost.peak() / context_.processes();
    leanest_ = std::min(leanest_, peak);
    if (peak > static_cast<double>(context_.budget().available())) return 1e30 * peak;
    const double total = weight * cost.total();
    const auto far_better = [&](const Offer& other) {
      return other.layout.depth == depth && other.layout.method == method &&
             kTie * other.total < total;
    };
    if (std::ranges::none_of(offers_, far_better)) {
      offers_.push_back(
          {{goal_, method, depth, {wings[kRows].levels, wings[kColumns].levels}, stored, peak},
           cost,
           total});
    }
    return total;
  }

  const Family& family_;
  Goal goal_;
  Context& context_;
  CostModel model_;
  Both<RootLevels> root_levels_;
  std::map<int, double> costs_;
  std::vector<Offer> offers_;  // those that were near the best so far at their depth
  double leanest_ = kNever;
  bool compresses_ = false;  // some probe has found a block well below full rank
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
  return search.result();
}

bool stores_carriers(Index far_boxes, Index phase_rank, bool single) {
  return far_boxes < tile_width(single) || far_boxes <= phase_rank / (single ? 1 : 2);
}

}  // namespace midbf
