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
  // Whether a few entries of every line are real. A basis is then real unless it meets a complex
  // one.
  bool looks_real() const { return real_; }
  // In real multiply-adds, of two entries.
  double product_work() const { return real_ ? 1 : 4; }

 private:
  std::vector<Index> hints(FitTask& task, Indices near) const;
  template <class T>
  Basis fit_as(FitTask task, OnCaller on_caller) const;
  // Entries less their scales.
  template <class T>
  Matrix<T> read(Side side, Indices near, Indices far, OnCaller on_caller) const;

  const Kernel& kernel_;
  Context& context_;
  bool sparse_ = false;
  bool real_ = false;
  bool lean_ = false;
  Both<std::vector<double>> inverse_scales_;
  std::vector<Neighbourhood> neighbourhoods_;  // none if the sides differ in dimension
};

}  // namespace midbf
