// Per-pair bases, as in the paper: one matrix for each pair of boxes, fitted to raw entries. It is
// real if they are.
#pragma once

#include "butterfly/bases/family.hpp"
#include "butterfly/bases/sorted_entries.hpp"

namespace midbf {

class PerPairBases final : public Family {
 public:
  // The kernel and the context must outlive the family.
  PerPairBases(const Kernel& kernel, Context& context) : entries_(kernel, context) {}

  const SortedKernel& kernel() const override { return entries_; }
  FamilyTraits traits() const override;
  int group_depth(int /*wanted*/, int far_depth) const override { return far_depth; }

  FitRule rule(Index expected_rank) const override { return entries_.rule(expected_rank); }
  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const override {
    return entries_.survey(far, depth, near_depth, range, rule, random);
  }
  Basis fit(FitTask task, OnCaller on_caller) const override {
    return entries_.fit(task, on_caller);
  }
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const override {
    return entries_.block(pair, on_caller);
  }

  Work fit_work(double rank, double candidates) const override;
  Work entry_work() const override;

 private:
  SortedEntries entries_;
};

}  // namespace midbf
