// A family of bases: all that the layout and the builder know of how K is read and compressed.
#pragma once

#include "butterfly/bases/sorted_kernel.hpp"

namespace midbf {

class SortedForm;

class Family {
 public:
  Family() = default;
  Family(const Family&) = delete;
  Family& operator=(const Family&) = delete;
  virtual ~Family() = default;

  virtual const SortedKernel& kernel() const = 0;
  const BoxTree& tree(Side side) const { return kernel().tree(side); }
  Index shape(Side side) const { return kernel().shape(side); }
  const Buffer<Complex>& scales(Side side) const { return kernel().scales(side); }
  void for_each(Context& context, Index count, FunctionRef<void(Index, OnCaller)> task) const {
    kernel().for_each(context, count, task);
  }

  // Non-null where the phase has factors, so that bases can be shared.
  virtual const SortedForm* phase() const { return nullptr; }

  // How a basis of about this rank is sampled and tried. The caller sets the error.
  virtual FitRule rule(Index expected_rank) const = 0;
  // The far field of the points `range` of side `far`, in boxes of `depth`, for bases at
  // `near_depth` that follow the rule.
  virtual FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                          Random random) const = 0;
  virtual Basis fit(FitTask task, OnCaller on_caller) const = 0;
  // A block of the middle factor.
  virtual Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const = 0;
};

}  // namespace midbf
