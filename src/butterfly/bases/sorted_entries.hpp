// The kernel of per-pair bases: raw entries of any kernel.
#pragma once

#include <vector>

#include "butterfly/bases/sorted_kernel.hpp"
#include "geometry/neighbourhood.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

class SortedEntries final : public SortedKernel {
 public:
  // The kernel and the context must outlive this.
  SortedEntries(const Kernel& kernel, Context& context);

  FitRule rule(Index expected_rank) const;
  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const;
  Basis fit(FitTask task, OnCaller on_caller) const;
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const;
  bool is_sparse() const { return sparse_; }

 private:
  std::vector<Index> hints(FitTask& task, Indices near) const;
  // Entries less their scales.
  Matrix<Complex> read(Side side, Indices near, Indices far, OnCaller on_caller) const;

  const Kernel& kernel_;
  Context& context_;
  bool sparse_;
  Both<std::vector<double>> inverse_scales_;
  std::vector<Neighbourhood> neighbourhoods_;  // none if the sides differ in dimension
};

}  // namespace midbf
