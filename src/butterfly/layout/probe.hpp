// The ranks that a butterfly of a given depth would have, from a few trial IDs.
//
// Trials are made around the same few places at every level and for every depth. What is
// unusual about those places is then common to all layouts, and cancels when they are compared.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "butterfly/layout/layout.hpp"

namespace midbf {

// The probes of one side.
class Prober {
 public:
  // All three must outlive the prober.
  Prober(const Family& family, Side side, const Goal& goal, Context& context);

  // The levels that the side could have in a butterfly of this depth, from the deepest up. The list
  // ends where the far tree does, where ranks grow past all use, or where another trial would take
  // more than is left of `budget`, in multiply-adds.
  std::vector<LevelLayout> levels(int depth, double budget, OnCaller on_caller);

  // By all trials so far, according to the cost model.
  double spent() const { return spent_; }

 private:
  struct Trial {
    Index rank;
    double rounding;
  };

  Both<Range> boxes(Index place, const LevelLayout& level) const;
  std::vector<std::vector<Index>> congruent_points(const LevelLayout& level, Range box,
                                                   Indices points, Random& random) const;
  std::optional<Trial> try_basis(Index place, const LevelLayout& level, int depth, Index guess,
                                 OnCaller on_caller);
  int region_depth(int depth) const;
  LevelLayout level_at(int box_depth, int depth, bool congruent) const;
  std::optional<bool> boxes_are_alike(int depth, Range box_depths, OnCaller on_caller);
  double band_rank(const LevelLayout& level) const;
  bool probe(LevelLayout& level, int depth, Index guess, OnCaller on_caller);

  const Family& family_;
  Side side_;
  const Goal& goal_;
  const Options& options_;
  double memory_;  // of all processes
  Random random_;
  Storage storage_;
  std::optional<Index> typical_;   // the place that speaks for all, if FamilyTraits::alike
  std::optional<bool> congruent_;  // whether boxes share their bases, once that is known
  double spent_ = 0;
  double limit_ = 0;
  // By the depth of the boxes: the levels against the whole far side, which serve every L.
  std::map<int, LevelLayout> root_levels_;
};

}  // namespace midbf
