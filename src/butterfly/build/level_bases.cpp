#include "butterfly/build/level_bases.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace midbf {
namespace {

// A few pilots see the far field from enough directions, and the other bases wait for them.
constexpr Index kMostPilots = 4;
constexpr Index kBasesPerPilot = 8;
// Their trials add one part in this many to those of a level, and each is as long as a few others.
constexpr Index kPilotShare = 4;
constexpr Index kLeastPilotTrial = 3;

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
  return done / std::max(total, 1.0) * wings_share(layout);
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
    if (rule_.smooth) fit_pilots(bases);
    std::atomic<Index> done = 0;
    build_.family.for_each(build_.context, front_.bases(), [&](Index b, OnCaller on_caller) {
      if (bases[b].order.empty()) bases[b] = build_.family.fit(task(b), on_caller);
      memory.add(static_cast<double>(bases[b].matrix.bytes() + bytes_of(bases[b].order)),
                 "the butterfly's bases");
      const double share = progress(build_.layout, side_, level_, 1.0 * ++done / front_.bases());
      if (b % 16 == 0 || rule_.smooth) on_caller([&] { build_.context.report(share); });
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
    const FitRule longest = rule_.smooth ? pilot_rule(rule_) : rule_;
    fields_.resize(front_.groups());
    build_.context.for_each(front_.groups(), [&](Index group) {
      fields_[group] =
          build_.family.survey(far, front_.far_depth, build_.layout.wings[side_][level_].depth,
                               build_.family.tree(far).box(front_.group_depth, group), longest,
                               random_.stream(-1 - group));
    });
    const BoxTree& tree = build_.family.tree(far);
    for (const Index suspect : build_.layout.goal.suspects[far]) {
      const Index position = std::ranges::find(tree.order(), suspect) - tree.order().begin();
      if (position == tree.size()) continue;  // it is masked
      fields_[tree.box_at(front_.group_depth, position)].promote({&position, 1});
    }
  }

  // In each group.
  Index pilots() const { return std::clamp<Index>(all_boxes_ / kBasesPerPilot, 1, kMostPilots); }

  // After a failed check, a pilot is tried on all far points.
  FitRule pilot_rule(FitRule rule) const {
    rule.checks *= std::max(all_boxes_ / (kPilotShare * pilots()), kLeastPilotTrial);
    if (build_.layout.goal.thorough) rule.checks = kMaxPoints;
    return rule;
  }

  // A rare far point, such as one at the tip of a cone, can lie deep in the net. So the first few
  // bases of each group are tried on very many, and what they missed moves to the front.
  void fit_pilots(std::vector<Basis>& bases) {
    const Index pilots = this->pilots();
    std::vector<std::vector<Index>> missed(front_.groups() * pilots);
    build_.family.for_each(build_.context, std::ssize(missed), [&](Index i, OnCaller on_caller) {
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
      trial.rule = pilot_rule(trial.rule);
      trial.rule.missed = &missed[i];
      bases[pilot] = build_.family.fit(trial, on_caller);
    });
    for (Index i = 0; i < std::ssize(missed); ++i) {
      fields_[i / pilots].promote(build_.context.pooled(missed[i]));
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
