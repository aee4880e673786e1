#include "butterfly/build/level_bases.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace midbf {
namespace {

Index levels_with_bases(const Layout& layout, Side side) {
  return layout.wings[side].front().identity ? 0 : std::ssize(layout.wings[side]);
}

// The share of the build that is done when `fraction` of this level is. The column wing is first.
double progress(const Layout& layout, Side side, Index level, double fraction) {
  double total = 0;
  double done = 0;
  for (const Side s : {kColumns, kRows}) {
    for (Index i = 0; i < std::ssize(layout.wings[s]); ++i) {
      const LevelLayout& each = layout.wings[s][i];
      const double work =
          std::ldexp(std::pow(each.expected_rank, 2), each.depth + each.group_depth);
      if (s == side && i == level) done = total + fraction * work;
      total += work;
    }
  }
  return done / std::max(total, 1.0) * (layout.stored_middle ? 0.8 : 1);
}

class LevelFitter {
 public:
  LevelFitter(const Build& build, Side side, Index level, const Skeletons& before,
              const Skeletons& after)
      : build_(build),
        side_(side),
        level_(level),
        before_(before),
        front_(after.front),
        first_box_(after.first_box),
        all_boxes_(Index{1} << build.layout.wings[side][level].depth),
        random_(build.context.random(Stage::kBuild).stream(side).stream(level)),
        rule_(fit_rule(
            build.family, build.layout.goal,
            levels_with_bases(build.layout, kRows) + levels_with_bases(build.layout, kColumns),
            build.layout.wings[side][level].expected_rank, build.context.options())) {}

  Indices candidates(Index basis) const { return before_.candidates(front_, basis); }

  std::vector<Basis> fit_all(Reservation& memory) {
    std::vector<Basis> bases(front_.bases());
    if (build_.layout.wings[side_][level_].identity) {
      for (Index b = 0; b < front_.bases(); ++b) {
        bases[b] = {all_indices(std::ssize(candidates(b))), std::ssize(candidates(b)), {}};
      }
      return bases;
    }
    survey();
    if (rule_.piloted) find_hard_points(bases);
    std::atomic<Index> done = 0;
    build_.family.for_each(build_.context, front_.bases(), [&](Index b, OnCaller on_caller) {
      if (bases[b].order.empty()) bases[b] = build_.family.fit(task(b), on_caller);
      memory.add(static_cast<double>(bases[b].matrix.bytes() + bytes_of(bases[b].order)),
                 "the butterfly's bases");
      const double share = progress(build_.layout, side_, level_, 1.0 * ++done / front_.bases());
      if (b % 16 == 0 || rule_.piloted) on_caller([&] { build_.context.report(share); });
    });
    return bases;
  }

 private:
  FitTask task(Index basis) const {
    const Index group = basis / front_.boxes;
    const Random random = random_.stream(group * all_boxes_ + first_box_ + basis % front_.boxes);
    // Ranks vary from box to box, and a box's is rarely below its children's.
    FitRule rule = rule_;
    if (level_ > 0) {
      rule.expected_rank = std::clamp(std::ssize(candidates(basis)) / 2, rule.expected_rank,
                                      std::max(rule.rank_limit, rule.expected_rank));
    }
    return {side_,
            candidates(basis),
            fields_[group],
            rule,
            random,
            storage_of(build_.layout.goal, build_.layout.wings[side_][level_], level_ == 0)};
  }

  void survey() {
    const Side far = opposite(side_);
    fields_.resize(front_.groups());
    build_.context.for_each(front_.groups(), [&](Index group) {
      fields_[group] =
          build_.family.survey(far, front_.far_depth, build_.layout.wings[side_][level_].depth,
                               build_.family.tree(far).box(front_.group_depth, group), rule_,
                               random_.stream(-1 - group));
    });
    const BoxTree& tree = build_.family.tree(far);
    for (const Index suspect : build_.layout.goal.suspects[far]) {
      const Index position = std::ranges::find(tree.order(), suspect) - tree.order().begin();
      if (position == tree.size()) continue;  // it is masked
      fields_[tree.box_at(front_.group_depth, position)].hard.push_back(position);
    }
  }

  // As many far points as a small share of the level's work pays for.
  Index sweep_size(Index pilots) const {
    if (build_.layout.goal.thorough) return kMaxPoints;
    const Index rank = rule_.expected_rank;
    const Index point_work = rank * std::lround(rule_.entry_work) + 4000;
    return rank * rank * rank * all_boxes_ / (pilots * point_work);
  }

  // No sample of far points finds a rare far box, such as the one at the tip of a cone. So a few
  // bases of each group are tried on very many far points, and all then include the points they
  // missed. A pilot that holds to the end is kept.
  void find_hard_points(std::vector<Basis>& bases) {
    const Index pilots = std::clamp<Index>(
        all_boxes_ / 16, front_.groups() > 1 ? 1 : std::min<Index>(all_boxes_, 2), 4);
    std::vector<Pilot> trials(front_.groups() * pilots);
    build_.family.for_each(build_.context, std::ssize(trials), [&](Index i, OnCaller on_caller) {
      // The fullest box of a stretch, from a random start so that ties fall anywhere. It is left to
      // the process that has the start.
      const Index stretch = all_boxes_ / pilots;
      const Index first = i % pilots * stretch - first_box_;
      const Index start = first + random_.stream(i).below(stretch);
      if (start < 0 || start >= front_.boxes) return;
      const Index group = i / pilots * front_.boxes;
      Index pilot = group + start;
      for (Index b = std::max<Index>(first, 0); b < std::min(first + stretch, front_.boxes); ++b) {
        if (candidates(group + b).size() > 2 * candidates(pilot).size()) pilot = group + b;
      }
      FitTask trial = task(pilot);
      trials[i].sweep = sweep_size(pilots);
      trial.rule.pilot = &trials[i];
      trial.rule.checks *= 2;
      Basis basis = build_.family.fit(trial, on_caller);
      if (trials[i].holds) bases[pilot] = std::move(basis);
    });
    for (Index i = 0; i < std::ssize(trials); ++i) {
      std::vector<Index>& all = fields_[i / pilots].hard;
      for (const Index point : build_.context.pooled(trials[i].missed)) {
        if (std::ranges::find(all, point) == all.end()) all.push_back(point);
      }
    }
  }

  const Build& build_;
  Side side_;
  Index level_;
  const Skeletons& before_;
  const Front& front_;
  Index first_box_;
  Index all_boxes_;  // of the level, in all processes
  Random random_;
  FitRule rule_;
  std::vector<FarField> fields_;
};

}  // namespace

std::vector<Basis> fit_level(const Build& build, Side side, Index level, const Skeletons& before,
                             const Skeletons& after, Reservation& memory) {
  return LevelFitter(build, side, level, before, after).fit_all(memory);
}

}  // namespace midbf
