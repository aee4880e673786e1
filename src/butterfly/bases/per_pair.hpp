// The source for per-pair bases: raw entries of any kernel.
#pragma once

#include <vector>

#include "butterfly/bases/family.hpp"
#include "geometry/neighbourhood.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

class EntrySource final : public Source {
 public:
  // The kernel and the context must outlive the source.
  EntrySource(const Kernel& kernel, Context& context);

  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const override;
  Basis fit(FitTask task, OnCaller on_caller) const override;
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const override;

 private:
  Matrix<Complex> read(Side side, Indices near, Indices far, OnCaller on_caller) const;

  const Kernel& kernel_;
  Context& context_;
  double size_ = 1;
  Both<Matrix<double>> normalized_;            // in tree order
  std::vector<Neighbourhood> neighbourhoods_;  // none if the sides differ in dimension
};

}  // namespace midbf
