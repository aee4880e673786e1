// The three searches behind find_lattice, and what they share.
#pragma once

#include <array>
#include <utility>

#include "geometry/lattice.hpp"

namespace midbf::lattices {

using Coordinates = Matrix<double>;
using Sites = Matrix<std::int32_t>;
using Tuple = std::array<double, kMaxDimension>;
using Keyed = std::vector<std::pair<double, Index>>;  // points, each with the key it is sorted by

// A grid with more sites for each point than this has too few boxes alike.
constexpr double kSitesPerPoint = 4;
// How far a point may lie from its site, and how much a line's steps may change, in steps.
// Rounding stays well below this, and few scattered points do.
constexpr double kStepSlack = 0.25;

inline Tuple step_between(const Coordinates& x, Index from, Index to) {
  Tuple step{};
  for (Index row = 0; row < x.rows(); ++row) step[row] = x(row, to) - x(row, from);
  return step;
}

inline double inner(const Tuple& a, const Tuple& b) {
  double sum = 0;
  for (Index k = 0; k < kMaxDimension; ++k) sum += a[k] * b[k];
  return sum;
}

inline void add_multiple(Tuple& a, double factor, const Tuple& b) {
  for (Index k = 0; k < kMaxDimension; ++k) a[k] += factor * b[k];
}

// Whether there are enough sites for the points, and not too many.
bool can_hold(const std::vector<Index>& shape, Index points);
std::optional<Lattice> unless_sites_repeat(Lattice lattice);

// The smallest product of two or more coordinates that tells all points apart. Values count as
// equal within `rounding` times the largest.
std::optional<Lattice> product_lattice(const Coordinates& x, const std::vector<Index>& sample,
                                       double rounding);

// `outward` lists some of the points by their distance from its first, with no near one missing.
std::optional<Lattice> uniform_lattice(const Coordinates& x, const Keyed& outward);

// `near` is a neighbourhood, which refutes most point sets before all of them are sorted.
std::optional<Lattice> line_lattice(const Coordinates& x, Keyed near);

}  // namespace midbf::lattices
