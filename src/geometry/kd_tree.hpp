// Neighbours of scattered points, from a k-d tree.
#pragma once

#include <vector>

#include "geometry/graph.hpp"

namespace midbf {

// The edges from each of at least two points to its nearest neighbours, together with those of a
// Euclidean minimum spanning tree (Boruvka's algorithm). Unlike a triangulation it needs no general
// position, works in any dimension, and can be cancelled.
std::vector<Edge> nearest_neighbour_edges(const Matrix<double>& points, Context& context);

}  // namespace midbf
