// The cost model: it counts the work of a layout, and weighs its apply, build and memory.
#pragma once

#include <span>
#include <vector>

#include "butterfly/layout/layout.hpp"

namespace midbf {

// The levels of one wing up to some switch level.
struct WingCost {
  Cost cost;
  LevelSize port;  // the last of them
};

class CostModel {
 public:
  // The family and the goal must outlive the model.
  CostModel(const Family& family, const Goal& goal, Index batch, double applies = kUsualApplies)
      : family_(family), goal_(goal), batch_(batch), applies_(applies) {}

  // Element i is the cost of stopping after levels[i], in a butterfly of this depth.
  std::vector<WingCost> wing(Side side, int depth, std::span<const LevelLayout> levels) const;
  // Both wings and the middle between them.
  Cost butterfly(const WingCost& rows, const WingCost& columns, bool stored_middle) const;
  Cost butterfly(const Layout& layout) const;

  // Of one batch.
  Work apply(const Cost& cost) const;
  // The time of the whole build, with recovery and the check.
  double wait(const Cost& cost) const;
  // What a layout is chosen by: the time of the build and the expected applies, and its bytes.
  double burden(const Cost& cost) const;
  // The most bytes that each of so many processes adds to what it holds now, in the build or after.
  double peak(const Cost& cost, int processes) const;

 private:
  void add_products(Work& work, double entries, Index width, bool bundled) const;

  const Family& family_;
  const Goal& goal_;
  Index batch_;
  double applies_;
};

}  // namespace midbf
