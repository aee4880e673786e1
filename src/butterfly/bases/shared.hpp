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
  FitRule rule(Index expected_rank) const override { return form_.rule(expected_rank); }
  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const override {
    return form_.survey(far, depth, near_depth, range, rule, random);
  }
  Basis fit(FitTask task, OnCaller on_caller) const override { return form_.fit(task, on_caller); }
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const override {
    return form_.block(pair, on_caller);
  }
  const SortedForm* phase() const override { return &form_; }

 private:
  SortedForm form_;
};

}  // namespace midbf
