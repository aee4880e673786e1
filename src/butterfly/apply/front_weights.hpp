// The weights of a front in memory. No other part of the apply computes where a weight lies.
#pragma once

#include <algorithm>
#include <span>

#include "butterfly/apply/scratch.hpp"
#include "butterfly/form/front.hpp"

namespace midbf {

// A box against a far box. As the name of a tile, the far box is the tile's first.
struct BoxPair {
  Index far = 0;
  Index box = 0;
};

template <class Real>
class FrontWeights {
 public:
  // `weights` need not hold the whole front: they begin with the tile that holds `first`.
  FrontWeights(const Front& front, Weights<Real> weights, BoxPair first = {})
      : front_(front), weights_(weights), origin_(front.offset(tile_of(first).far, first.box)) {}

  const Front& front() const { return front_; }
  Index vectors() const { return weights_.count; }

  // The weights of a pair. Those of the next box follow them.
  Weights<Real> at(BoxPair pair) const { return from(front_.offset(pair.far, pair.box)); }

  // The memory of a tile's first `rows` rows.
  std::span<const std::byte> memory(Index vector, BoxPair pair, Index rows) const {
    return std::as_bytes(std::span(at(tile_of(pair)).at(vector, 0), rows * front_.stride()));
  }

  // Zeroes a tile's rows, from its box up to the box `last`.
  void clear(BoxPair tile, Index last) const {
    const Weights<Real> begin = at(tile);
    const Weights<Real> end = at({tile.far, last});
    for (Index v = 0; v < vectors(); ++v) std::fill(begin.at(v, 0), end.at(v, 0), Real{0});
  }

  // Turns a tile's rows into the weights of one far box after another, in place. `copy` has room
  // for the tile.
  void untile(Index vector, BoxPair tile, Real* copy) const {
    const Index width = front_.width;
    const Index length = length_of(tile);
    Real* weights = at(tile).at(vector, 0);
    std::copy_n(weights, length * width, copy);
    for (Index lane = 0; lane < width; ++lane) {
      for (Index i = 0; i < length; ++i) weights[lane * length + i] = copy[i * width + lane];
    }
  }

  // The weights of a pair once its tile has been untiled.
  Weights<Real> untiled_at(BoxPair pair) const {
    const BoxPair tile = tile_of(pair);
    return from(front_.offset(tile.far, tile.box) + (pair.far - tile.far) * length_of(pair));
  }

  BoxPair tile_of(BoxPair pair) const { return {pair.far & -front_.width, pair.box}; }

 private:
  Index length_of(BoxPair pair) const { return 2 * front_.rank(front_.basis(pair.far, pair.box)); }

  Weights<Real> from(Index offset) const {
    return {weights_.data + (offset - origin_), weights_.stride, weights_.count};
  }

  const Front& front_;
  Weights<Real> weights_;
  Index origin_;
};

}  // namespace midbf
