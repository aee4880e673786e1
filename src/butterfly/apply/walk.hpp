// The order of an apply, and the memory that it takes.
//
// A butterfly is a chain of steps: the column wing's levels, the middle, and the row wing's levels.
// One front in the chain is the *cut*. Before it, the subtrees of the column tree do not depend on
// each other; after it, those of the row tree do not. So each of the two legs takes a few
// subtrees at a time through all its steps, while they are in cache, and only the cut is kept.
//
// A large cut is made in several *passes*, each for one subtree of its far boxes. A part of a
// butterfly must keep its column port for the exchange, so there each wing has a cut of its own.
#pragma once

#include <array>
#include <vector>

#include "base/function_ref.hpp"
#include "butterfly/apply/window.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

// Parts `first` to `last` of a tree that is cut into `parts` equal ones.
struct Slice {
  Index first = 0;
  Index last = 1;
  Index parts = 1;

  // Among so many boxes: those within the slice, or the one that holds it.
  Range of(Index boxes) const {
    if (boxes >= parts || boxes == 0) return {first * (boxes / parts), last * (boxes / parts)};
    return {first / (parts / boxes), ceil_div(last, parts / boxes)};
  }
};
using Region = Both<Slice>;

struct ApplyStep {
  static constexpr Index kMiddle = -1;

  Side side = kColumns;
  Index level = kMiddle;
};

// The pairs of one side's front that a region needs.
BoxPairs pairs_in(const Front& front, Side side, const Region& region);

// For the cost model: the bytes of a walk's buffers for one vector, from those of the largest
// front, the tiles in a front, and the rows and columns together.
double expected_workspace(double front_bytes, double tiles, double points, bool part);

struct WalkOptions {
  bool part = false;  // the butterfly is one part of a whole, and has a Junction
  Index passes = 0;   // a power of two, or 0 to go by the size of the cut
};

class ApplyWalk {
 public:
  // Where the weights between two steps lie. Buffers 0 and 1 hold cuts, and the others subtrees.
  static constexpr int kBuffers = 4;
  struct Place {
    Window window;
    int buffer = 0;
  };

  // One step on one region. `ends[kColumns]` is the end towards the columns' points. At the points
  // themselves it has no buffer, and its window means nothing.
  struct Visit {
    const ApplyStep& step;
    const Region& region;
    Both<Place> ends;
    bool again;  // an earlier pass came to the same points
  };

  // The butterfly must outlive the walk. Nothing that decides a result's bits depends on the batch
  // or the threads.
  ApplyWalk(const Butterfly& butterfly, Index batch, int threads, WalkOptions options);

  // Visits everything in the order of an apply whose input is on side `from`. In a part it calls
  // exchange(source, target) with two buffers at the column port. It does not allocate.
  void run(Side from, FunctionRef<void(const Visit&)> visit,
           FunctionRef<void(int, int)> exchange) const;

  // In real numbers, for one vector.
  std::array<Index, kBuffers> buffer_sizes() const;
  Index passes() const { return passes_; }

 private:
  struct Leg {
    Range steps;
    Side divided = kColumns;  // the tree whose subtrees it takes in turn
    Index subtrees = 1;
    Index together = 1;
    Both<int> buffers{};  // of the fronts at its two ends
  };

  // Front i lies between the steps i - 1 and i.
  Side side_of(Index front) const { return front <= middle_ ? kColumns : kRows; }
  const Front& front_at(Index front) const;
  std::array<Leg, 2> split(Range steps, Index cut) const;
  double subtree_size(const Leg& leg) const;
  Index best_cut(Range steps, Range fronts) const;
  Place place(const Leg& leg, Index front, const Region& pass, const Region& region) const;
  void run_leg(const Leg& leg, Side from, const Region& pass,
               FunctionRef<void(const Visit&)> visit) const;

  const Butterfly& butterfly_;
  bool part_;
  Index middle_;  // its place among the steps
  std::vector<ApplyStep> steps_;
  std::vector<Leg> legs_;
  Index passes_ = 1;
  Side passed_ = kRows;  // the tree that the passes divide
};

}  // namespace midbf
