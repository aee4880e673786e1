// A kernel as the partition sees it: between the boxes of two trees, and scaled so that one
// absolute error serves all its lines.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "base/funnel.hpp"
#include "geometry/box_tree.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// A box of each tree.
struct Region {
  Both<int> depth{};
  Both<Index> box{};
};

class Regions {
 public:
  // The kernel must have Access::entries, and outlive the object.
  Regions(const Kernel& kernel, Context& context);

  const Kernel& kernel() const { return kernel_; }
  const std::vector<Index>& order(Side side) const { return trees_[side].order(); }
  // By position. Those of the rows carry the size of a typical entry.
  const std::vector<double>& scales(Side side) const { return scales_[side]; }

  Range range(const Region& region, Side side) const {
    return trees_[side].box(region.depth[side], region.box[side]);
  }
  Indices members(const Region& region, Side side) const;  // the user's indices
  Both<Index> shape(const Region& region) const {
    return {range(region, kRows).size(), range(region, kColumns).size()};
  }
  double entries(const Region& region) const;
  // Its shares of the rows and of the columns, added up. What a region costs goes with that.
  double girth(const Region& region) const;
  // The parts that are not empty. There are none if it is too small to cut.
  std::vector<Region> parts(const Region& region) const;
  Random random(const Region& region) const;

  // Whether the kernel is singular where its point sets meet, and the region is close to that.
  bool is_near(const Region& region) const;
  // The points where an edge that clips the region shows, or a singularity beside it. They are
  // numbered within the region, as below.
  std::vector<Index> rim(const Region& region, Side side) const;

  // Scaled entries, with a column for each of the `lines` of `side` and a row for each of `others`.
  Matrix<Complex> read(const Region& region, Side side, Indices lines, Indices others,
                       OnCaller on_caller) const;
  // The same for a block that is not read from the kernel.
  void scale(const Region& region, Side side, Indices lines, Indices others,
             View<Complex> block) const;

 private:
  void find_scales(Context& context);
  bool find_singularity() const;

  const Kernel& kernel_;
  Random random_;
  Reservation memory_;
  std::vector<BoxTree> trees_;
  Both<std::vector<double>> scales_;
  bool singular_ = false;
};

}  // namespace midbf
