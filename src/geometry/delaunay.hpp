// The Delaunay triangulation, by Qhull.
#pragma once

#include <optional>
#include <vector>

#include "geometry/graph.hpp"

namespace midbf {

inline constexpr Index kMaxTriangulated = 1 << 14;

// The edges of a Delaunay triangulation of points in two or three dimensions, with axes of extent
// 1. There are none where Qhull, which cannot be interrupted, might take long (many points, or
// curves in space), and none where it fails or leaves a point out.
std::optional<std::vector<Edge>> delaunay_edges(const Matrix<double>& points);

// What Qhull holds while it runs, as measured on random points.
inline Index delaunay_bytes(const Matrix<double>& points) {
  return (points.rows() == 2 ? 700 : 2600) * points.columns();
}

// Its time on them, in the unit of Context::spend.
inline double delaunay_work(const Matrix<double>& points) {
  return (points.rows() == 2 ? 1e5 : 7e5) * static_cast<double>(points.columns());
}

}  // namespace midbf
