// A family of bases: all that the layout and the builder know of how K is read and compressed.
// shared.hpp and per_pair.hpp have the two that exist. A third derives from Family beside them, and
// the pipeline chooses it; layout/ and build/ need no change.
#pragma once

#include "butterfly/bases/goal.hpp"
#include "butterfly/bases/sorted_kernel.hpp"
#include "butterfly/form/butterfly.hpp"
#include "butterfly/form/skeletons.hpp"
#include "butterfly/form/work.hpp"

namespace midbf {

struct FamilyTraits {
  Method method = Method::kAuto;  // of a butterfly with its bases
  Method whole = Method::kAuto;   // of one without any
  // Both are forecasts. A level or a middle that meets a complex entry is complex all the same.
  bool complex_bases = false;
  bool real_entries = false;
  bool computes_middle = false;  // it can do without stored entries
  bool rounds_leaves = false;    // its fits know Storage::kCompensated
  bool alike = false;   // the ranks of a level rise and fall together, so one probe speaks for all
  bool sparse = false;  // nearly all entries are negligible, and probes would miss the others
  double checked_growth = 1;  // of a rank, from a probe to a basis that has passed its trial
  Index phase_rank = 0;
  double bytes = 0;  // that it has reserved, and that are free again after the build
};

// A level as the cost model foresees it. The sums are over the boxes of one group.
struct LevelSize {
  bool first = false;
  bool second = false;
  Index far_boxes = 1;
  double groups = 1;
  double boxes = 0;  // that are not empty
  double candidates = 0;
  double skeleton = 0;
  double padded = 0;  // the skeleton, in whole SIMD vectors
};

// One basis that is fitted only to learn its rank, for some points of a box on `side`.
struct ProbeTask {
  Side side;
  int depth = 0;
  Indices candidates;
  int far_depth = 0;
  Range far;  // the points of one group
  FitRule rule;
  Random random;
  Storage storage = Storage::kDouble;
  std::span<const Indices> congruent{};  // as in a FitTask
};

// What a family needs to add its own parts to a butterfly. `memory` grows by them.
struct Supplies {
  const Goal& goal;
  Context& context;
  Reservation& memory;
};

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

  virtual FamilyTraits traits() const = 0;
  // The far boxes under one box of this depth share their bases, or their weights' tiles if there
  // are no bases. It is as close to `wanted` as the family allows.
  virtual int group_depth(int wanted, int far_depth) const = 0;

  // Fit.

  // How a basis of about this rank is sampled and tried. The caller sets the error.
  virtual FitRule rule(Index expected_rank) const = 0;
  // The far field of the points `range` of side `far`, in boxes of `depth`, for bases at
  // `near_depth` that follow the rule.
  virtual FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                          Random random) const = 0;
  virtual Basis fit(FitTask task, OnCaller on_caller) const = 0;
  // A block of the middle factor.
  virtual Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const = 0;
  // Adds what a level needs beside its bases. `candidates` are in the order of Level::sources.
  virtual void finish_level(const Supplies& /*supplies*/, Side /*side*/, bool /*first*/,
                            Indices /*candidates*/, Level& /*level*/) const {}
  virtual void finish_wing(const Supplies& /*supplies*/, Side /*side*/, Wing& /*wing*/) const {}
  // Fills in a middle that is not stored, if FamilyTraits::computes_middle.
  virtual void keep_factors(const Supplies& /*supplies*/, const Both<Skeletons>& /*skeletons*/,
                            Middle& /*middle*/) const {}

  // Probe.

  // By default, a fit that is not checked.
  virtual Basis probe(ProbeTask task, OnCaller on_caller) const;

  // Cost: of fit, of one entry of block, of finish_level with finish_wing, and of keep_factors.

  virtual Work fit_work(double rank, double candidates) const = 0;
  virtual Work copy_work(double /*candidates*/) const { return {}; }  // for a congruent box
  virtual Work entry_work() const = 0;
  virtual Cost finish_cost(const Goal& /*goal*/, const LevelSize& /*level*/) const { return {}; }
  virtual Cost factors_cost(const Goal& /*goal*/, const Both<LevelSize>& /*ports*/) const {
    return {};
  }
};

// The real eliminations of an ID. It takes its candidates a few times its rank at a time.
double eliminations(double rank, double candidates);

}  // namespace midbf
