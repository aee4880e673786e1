// What counts as a jump between neighbouring points, in a line of the phase or in a factor.
//
// The paper's Walk compares each step with a fixed tau, which needs a well-sampled phase. This
// compares its slope with the usual slope of the same function, and so needs no unit.
#pragma once

#include <vector>

#include "base/function_ref.hpp"
#include "geometry/graph.hpp"

namespace midbf {

// A slope this many times another is steep beside it. A smooth function seldom gets there.
inline constexpr double kSteep = 2.5;

class JumpDetector {
 public:
  using Measure = FunctionRef<double(Edge)>;

  // It learns what is usual from a sample of the edges that `counts` accepts.
  JumpDetector(const Graph& graph, FunctionRef<bool(Edge)> counts, Context& context);

  bool empty() const { return sample_.empty(); }

  // The value that nine edges in ten stay below.
  double usual(Measure measure) const;

  // An edge's length, but not so small that rounding is steep between near-duplicates.
  double run(Edge edge) const { return graph_.length(edge) + softening_; }

  // A function jumps along an edge if its step there is above this times the run. It is at least
  // `least`, for a function that is constant between its jumps.
  double jump_slope(Measure step, double least) const;

 private:
  const Graph& graph_;
  Context& context_;
  std::vector<Edge> sample_;
  double softening_ = 0;
};

}  // namespace midbf
