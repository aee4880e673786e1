// Finds the points of a tree that lie close to other points in the same space.
#pragma once

#include <vector>

#include "base/random.hpp"
#include "geometry/box_tree.hpp"

namespace midbf {

class Neighbourhood {
 public:
  // The tree must outlive this.
  Neighbourhood(const Points& points, const BoxTree& tree);

  // Positions within a box, ever denser towards the columns of `near`; none if the box is far from
  // them. Their number grows only with the depth of the tree.
  std::vector<Index> around(View<const double> near, int depth, Index box, Random& random) const;

 private:
  double gap(Index node, View<const double> near) const;
  double diameter(Index node) const;

  const BoxTree* tree_;
  Matrix<double> low_;  // the corners of each box, numbered as in a heap
  Matrix<double> high_;
};

}  // namespace midbf
