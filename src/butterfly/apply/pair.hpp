// One block of the middle factor: K between the skeletons of two boxes, stored or computed.
#pragma once

#include "butterfly/apply/scratch.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

// One box's skeleton within a pair.
template <class Real>
struct PairEnd {
  const Port& port;
  Index box;
  Index basis;
  Index rank;
  Weights<Real> weights;
  Index width;  // of the tile that the weights lie in

  Real& real(Index vector, Index j) const { return *weights.at(vector, 2 * j * width); }
  Real& imaginary(Index vector, Index j) const { return (&real(vector, j))[width]; }
  Index stride() const { return port.plane_starts[basis + 1] - port.plane_starts[basis]; }
  template <class T>
  const T* planes(const Numbers& numbers, Index count, Index point) const {
    return count == 0 ? nullptr : numbers.data<T>() + count * port.plane_starts[basis] + point;
  }
};

ScratchSizes pair_scratch(const Butterfly& butterfly, Index batch);

// Sets the weights of `out` from those of `in`, which is on side `from`.
template <class Real>
void apply_pair(const Butterfly& butterfly, Side from, const PairEnd<Real>& in,
                const PairEnd<Real>& out, Scratch<Real>& scratch);

}  // namespace midbf
