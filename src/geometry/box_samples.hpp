// Samples of points that suit interpolation. Each function returns up to about `count` indices.
#pragma once

#include <span>
#include <vector>

#include "base/matrix.hpp"
#include "base/random.hpp"
#include "geometry/signature.hpp"

namespace midbf {

// Any prefix covers the places evenly, however they crowd: it has the place that is farthest from
// the origin in each cell of a partition into cells of about one size. It takes O(n log count).
std::vector<Index> even_order(std::span<const Signature> places, Index count, Random& random);

// For each column, the angles whose sines are its coordinates, where the box of all of them is
// [-1, 1] on every axis. What is even in these is dense near the faces, as Chebyshev nodes are.
std::vector<Signature> chebyshev_angles(View<const double> points);

// The points nearest to a tensor grid of Chebyshev nodes.
std::vector<Index> mock_chebyshev(std::span<const Signature> angles, Index dimension, Index count);

}  // namespace midbf
