// K as the builder sees it: with both sides in tree order, and scaled to a typical size of 1.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/context.hpp"
#include "base/magnitude.hpp"
#include "butterfly/bases/checked_id.hpp"
#include "geometry/box_tree.hpp"
#include "kernel/readers.hpp"

namespace midbf {

// One basis to be fitted, for candidates on `side`. It must also serve the candidates of
// `congruent` boxes, which there are only where the tree is on a lattice.
struct FitTask {
  Side side;
  Indices candidates;
  const FarField& far;
  FitRule rule;
  Random random;
  Storage storage = Storage::kDouble;
  std::span<const Indices> congruent{};
};

// A box of the switch level and its skeleton against another.
struct BoxSkeleton {
  int depth = 0;
  Index box = 0;
  Indices points;
};

inline bool all_real(std::span<const Complex> values) {
  return std::ranges::all_of(values, [](Complex value) { return value.imag() == 0; });
}

class SortedKernel {
 public:
  SortedKernel(const SortedKernel&) = delete;
  SortedKernel& operator=(const SortedKernel&) = delete;

  const BoxTree& tree(Side side) const { return trees_[side]; }
  Index shape(Side side) const { return shape_[side]; }
  // What is left of K beside these scales is what the bases are fitted to.
  const Buffer<Complex>& scales(Side side) const { return scales_[side]; }

  // Runs tasks that read this kernel on the context's threads.
  void for_each(Context& context, Index count, FunctionRef<void(Index, OnCaller)> task) const {
    for_each_reader(concurrent_, count, context, task);
  }

 protected:
  SortedKernel() = default;
  ~SortedKernel() = default;

  Both<Index> shape_{};
  std::vector<BoxTree> trees_;
  Both<Buffer<Complex>> scales_;
  bool concurrent_ = true;
};

}  // namespace midbf
