// The cost model. Its unit is one double-precision multiply-add in a full SIMD vector.
#pragma once

#include <span>

#include "butterfly/layout/layout.hpp"

namespace midbf {

struct Cost {
  double apply = 0;      // the time for each vector
  double build = 0;      // the share of the build that each vector bears
  double bytes = 0;      // held by the factorization
  double transient = 0;  // the most that the build or a workspace adds to them

  Cost& operator+=(const Cost& other);
  double total() const;  // with a price on the bytes
  double peak() const { return bytes + transient; }
};

// The levels of one wing up to some switch level.
struct WingCost {
  Cost cost;
  double boxes = 0;     // at the switch level, not empty
  double skeleton = 0;  // their ranks added up
  double padded = 0;    // the same, in whole vectors
};

class CostModel {
 public:
  // Work is counted for each vector of a batch. The family and the goal must outlive the model.
  CostModel(const Family& family, const Goal& goal, Index batch)
      : family_(family), goal_(goal), shared_(1 / static_cast<double>(batch)) {}

  // Element i is the cost of stopping after levels[i], in a butterfly of this depth.
  std::vector<WingCost> wing(Side side, int depth, std::span<const LevelLayout> levels) const;
  Cost middle(const Both<WingCost>& wings, bool stored) const;

 private:
  const Family& family_;
  const Goal& goal_;
  double shared_;  // one vector's part of what a batch does once
};

}  // namespace midbf
