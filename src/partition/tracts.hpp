// A kernel as the partition sees it: between the boxes of two trees, and scaled so that one
// absolute error serves all its lines.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "base/funnel.hpp"
#include "geometry/box_tree.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// The part of the matrix between a box of each tree, which becomes a block or is cut.
struct Tract {
  Both<int> depth{};
  Both<Index> box{};
};

class Tracts {
 public:
  // The kernel must have Access::entries, and outlive the object.
  Tracts(const Kernel& kernel, Context& context);

  const Kernel& kernel() const { return kernel_; }
  Indices order(Side side) const { return trees_[side].order(); }
  // By position. Those of the rows carry the size of a typical entry.
  const std::vector<double>& scales(Side side) const { return scales_[side]; }

  Range range(const Tract& tract, Side side) const {
    return trees_[side].box(tract.depth[side], tract.box[side]);
  }
  Indices members(const Tract& tract, Side side) const;  // the user's indices
  Both<Index> shape(const Tract& tract) const {
    return {range(tract, kRows).size(), range(tract, kColumns).size()};
  }
  double entries(const Tract& tract) const;
  // Its shares of the rows and of the columns, added up. What a tract costs goes with that.
  double girth(const Tract& tract) const;
  // The parts that are not empty. There are none if it is too small to cut.
  std::vector<Tract> parts(const Tract& tract) const;
  Random random(const Tract& tract) const;

  // Whether the kernel is singular where its point sets meet, and the tract is close to that.
  bool is_near(const Tract& tract) const;
  // The points where an edge that clips the tract shows, or a singularity beside it. They are
  // numbered within the tract, as below.
  std::vector<Index> rim(const Tract& tract, Side side) const;

  // Scaled entries, with a column for each of the `lines` of `side` and a row for each of `others`.
  Matrix<Complex> read(const Tract& tract, Side side, Indices lines, Indices others,
                       OnCaller on_caller) const;
  // The same for a block that is not read from the kernel.
  void scale(const Tract& tract, Side side, Indices lines, Indices others,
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
