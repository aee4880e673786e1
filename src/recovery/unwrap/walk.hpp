// The paper's unwrapping of one vector by itself, which needs a well-sampled phase.
#pragma once

#include <vector>

#include "geometry/path.hpp"

namespace midbf {

// A path, divided into pieces at its discontinuous points.
class Walk {
 public:
  // `order` is that of the differences that should be small: 1, or 3 on a uniform line.
  Walk(Path path, int order);

  // RecoveryVector2 (Algorithm 4) or, at order 3, RecoveryVector1 (Algorithm 2), as a detector:
  // begins a new piece wherever the unwrapped difference is at least tau. Returns their number.
  Index detect_jumps(std::span<const double> wrapped, double tau);

  // The first point of each piece or, at order 3, the first three: where unwrapping starts.
  std::vector<Index> seeds() const;
  bool begins_piece(Index point) const { return depths_[point] == 0; }

  // The same algorithms with tau = 1, in place. The points `known` are unwrapped already.
  void unwrap(std::span<double> values, Indices known) const;

 private:
  // The value at a point that makes its difference zero, of the highest order that its piece
  // allows.
  double extrapolate(std::span<const double> values, Node point, int depth) const;

  Path path_;
  int order_;
  std::vector<std::uint8_t> depths_;  // of each point within its piece, up to the order
};

}  // namespace midbf
