#include "butterfly/build/level_bases.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <iterator>
#include <utility>

#include "butterfly/build/classes.hpp"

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
        layout_(build.layout.wings[side][level]),
        before_(before),
        front_(after.front),
        first_box_(after.first_box),
        all_boxes_(Index{1} << layout_.depth),
        random_(build.context.random(Stage::kBuild).stream(side).stream(level)),
        rule_(fit_rule(
            build.family, build.layout.goal,
            levels_with_bases(build.layout, kRows) + levels_with_bases(build.layout, kColumns),
            layout_.expected_rank, build.context.options())) {}

  Indices candidates(Index basis) const { return before_.candidates(front_, basis); }

  LevelBases fit_all(std::vector<Class> classes, Reservation& memory) {
    result_ = {std::vector<Index32>(front_.bases()), std::vector<Basis>(front_.bases())};
    if (layout_.identity) {
      for (Index b = 0; b < front_.bases(); ++b) {
        const Index size = std::ssize(candidates(b));
        keep({b}, {all_indices(size), size, {}}, memory);
      }
      return std::move(result_);
    }
    survey();
    if (rule_.smooth) fit_pilots(classes, memory);
    std::atomic<Index> done = 0;
    while (!classes.empty()) {
      build_.family.for_each(build_.context, std::ssize(classes), [&](Index i, OnCaller on_caller) {
        const Index size = std::ssize(classes[i]);
        if (size == 0 || !fit(classes[i], rule_, memory, on_caller)) return;
        const double share =
            progress(build_.layout, side_, level_, 1.0 * (done += size) / front_.bases());
        if (i % 16 == 0 || rule_.smooth) on_caller([&] { build_.context.report(share); });
      });
      std::vector<Class> parts;
      for (const Class& left : classes)
        std::ranges::move(split_class(left), std::back_inserter(parts));
      classes = std::move(parts);
    }
    return std::move(result_);
  }

 private:
  void keep(const Class& boxes, Basis basis, Reservation& memory) {
    memory.add(static_cast<double>(basis.matrix.bytes() + bytes_of(basis.order)),
               "the butterfly's bases");
    for (const Index b : boxes) result_.originals[b] = static_cast<Index32>(boxes.front());
    result_.bases[boxes.front()] = std::move(basis);
  }

  // Keeps the basis and empties the class, unless its boxes are too unlike each other.
  bool fit(Class& boxes, FitRule rule, Reservation& memory, OnCaller on_caller) {
    const Index group = boxes.front() / front_.boxes;
    const Indices first = candidates(boxes.front());
    // Ranks vary from box to box, and a box's is rarely below its children's.
    if (level_ > 0) {
      rule.expected_rank = std::clamp<Index>(std::ssize(first) / 2, rule.expected_rank,
                                             std::max(rule.rank_limit, rule.expected_rank));
    }
    std::vector<Indices> congruent;
    for (const Index b : std::span(boxes).subspan(1)) congruent.push_back(candidates(b));
    // Half as much again as the level's rank doubles the work, and smaller classes win that back.
    if (!congruent.empty()) rule.useless_rank = 3 * layout_.expected_rank / 2;
    Basis basis = build_.family.fit(
        {side_, first, fields_[group], rule,
         random_.stream(group * all_boxes_ + first_box_ + boxes.front() % front_.boxes),
         storage_of(build_.layout.goal, layout_, level_ == 0), congruent},
        on_caller);
    if (basis.rank > rule.useless_rank) return false;
    keep(std::exchange(boxes, {}), std::move(basis), memory);
    return true;
  }

  void survey() {
    const Side far = opposite(side_);
    const FitRule longest = rule_.smooth ? pilot_rule(rule_) : rule_;
    fields_.resize(front_.groups());
    build_.context.for_each(front_.groups(), [&](Index group) {
      fields_[group] = build_.family.survey(far, front_.far_depth, layout_.depth,
                                            build_.family.tree(far).box(front_.group_depth, group),
                                            longest, random_.stream(-1 - group));
    });
    const BoxTree& tree = build_.family.tree(far);
    for (const Index suspect : build_.layout.goal.suspects[far]) {
      const Index position = std::ranges::find(tree.order(), suspect) - tree.order().begin();
      if (position == tree.size()) continue;  // it is masked
      fields_[tree.box_at(front_.group_depth, position)].promote({&position, 1});
    }
  }

  // In each group.
  Index regions() const { return all_boxes_ >> layout_.region_height; }
  Index pilots() const { return std::clamp<Index>(regions() / kBasesPerPilot, 1, kMostPilots); }

  // After a failed check, a pilot is tried on all far points.
  FitRule pilot_rule(FitRule rule) const {
    rule.checks *= std::max(regions() / (kPilotShare * pilots()), kLeastPilotTrial);
    if (build_.layout.goal.thorough) rule.checks = kMaxPoints;
    return rule;
  }

  // A rare far point, such as one at the tip of a cone, can lie deep in the net. So the first few
  // bases of each group are tried on very many, and what they missed moves to the front.
  void fit_pilots(std::vector<Class>& classes, Reservation& memory) {
    std::vector<Index> class_of(front_.bases());
    for (Index i = 0; i < std::ssize(classes); ++i) {
      for (const Index b : classes[i]) class_of[b] = i;
    }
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
      FitRule rule = pilot_rule(rule_);
      rule.missed = &missed[i];
      fit(classes[class_of[pilot]], rule, memory, on_caller);
    });
    for (Index i = 0; i < std::ssize(missed); ++i) {
      fields_[i / pilots].promote(build_.context.pooled(missed[i]));
    }
  }

  const Build& build_;
  Side side_;
  Index level_;
  const LevelLayout& layout_;
  const Skeletons& before_;
  const Front& front_;
  Index first_box_;
  Index all_boxes_;  // of the level, in all processes
  Random random_;
  FitRule rule_;
  std::vector<FarField> fields_;
  LevelBases result_;
};

}  // namespace

LevelBases fit_level(const Build& build, Side side, Index level, const Level* below,
                     const Skeletons& before, const Skeletons& after, Reservation& memory) {
  std::vector<Class> classes =
      find_classes(build.family.tree(side), build.layout.wings[side][level], below, after);
  return LevelFitter(build, side, level, before, after).fit_all(std::move(classes), memory);
}

}  // namespace midbf
