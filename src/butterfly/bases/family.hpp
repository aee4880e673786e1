// K as the builder sees it: with both sides in tree order, and scaled to a typical size of 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/context.hpp"
#include "base/funnel.hpp"
#include "base/magnitude.hpp"
#include "butterfly/bases/checked_id.hpp"
#include "geometry/box_tree.hpp"

namespace midbf {

class PhaseSource;

// One basis to be fitted, for candidates on `side`.
struct FitTask {
  Side side;
  Indices candidates;
  const FarField& far;
  FitRule rule;
  Random random;
  Storage storage = Storage::kDouble;
};

// A box of the switch level and its skeleton against another.
struct BoxSkeleton {
  int depth = 0;
  Index box = 0;
  Indices points;
};

class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  const BoxTree& tree(Side side) const { return trees_[side]; }
  Index shape(Side side) const { return shape_[side]; }
  // What is left of K beside these scales is what the other functions give.
  const Buffer<Complex>& scales(Side side) const { return scales_[side]; }

  // Non-null where the phase has factors, so that bases can be shared.
  virtual const PhaseSource* phase() const { return nullptr; }

  // The far field of the points `range` of side `far`, in boxes of `depth`, for bases at
  // `near_depth` that follow the rule.
  virtual FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                          Random random) const = 0;
  virtual Basis fit(FitTask task, OnCaller on_caller) const = 0;
  // A block of the middle factor.
  virtual Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const = 0;

  // Runs tasks that call fit or block on the context's threads.
  void for_each(Context& context, Index count, FunctionRef<void(Index, OnCaller)> task) const {
    if (concurrent_) {
      context.for_each(count, [&](Index i) { task(i, [](FunctionRef<void()> step) { step(); }); });
    } else {
      funnelled_for(context.threads(), count, task);
    }
  }

 protected:
  Both<Index> shape_{};
  std::vector<BoxTree> trees_;
  Both<Buffer<Complex>> scales_;
  bool concurrent_ = true;
};

}  // namespace midbf
