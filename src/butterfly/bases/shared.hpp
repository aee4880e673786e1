// Shared bases: one real matrix for each box, fitted to a low-rank form less its carriers.
#pragma once

#include "butterfly/bases/family.hpp"
#include "butterfly/bases/sorted_form.hpp"

namespace midbf {

class SharedBases final : public Family {
 public:
  SharedBases(const Both<SharedPoints>& points, const LowRankForm& form, Context& context)
      : form_(points, form, context) {}

  const SortedKernel& kernel() const override { return form_; }
  FamilyTraits traits() const override;
  int group_depth(int wanted, int far_depth) const override;

  FitRule rule(Index expected_rank) const override { return form_.rule(expected_rank); }
  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const override {
    return form_.survey(far, depth, near_depth, range, rule, random);
  }
  Basis fit(FitTask task, OnCaller on_caller) const override { return form_.fit(task, on_caller); }
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const override {
    return form_.block(pair, on_caller);
  }
  void finish_level(const Supplies& supplies, Side side, bool first, Indices candidates,
                    Level& level) const override;
  void finish_wing(const Supplies& supplies, Side side, Wing& wing) const override;
  void keep_factors(const Supplies& supplies, const Both<Skeletons>& skeletons,
                    Middle& middle) const override;

  Work fit_work(double rank, double candidates) const override;
  Work copy_work(double candidates) const override;
  Work entry_work() const override;
  Cost finish_cost(const Goal& goal, const LevelSize& level) const override;
  Cost factors_cost(const Goal& goal, const Both<LevelSize>& ports) const override;

 private:
  SortedForm form_;
};

}  // namespace midbf
