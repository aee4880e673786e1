// A part of a front in memory. No other part of the apply computes where a weight lies.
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

// Some boxes against some far boxes. Those are whole tiles, or an aligned part of one.
struct BoxPairs {
  Range far;
  Range boxes;
};

// It lies in memory as a front does. A part of a tile lies as a narrower tile would.
class Window {
 public:
  Window(const Front& front, BoxPairs pairs)
      : front_(&front),
        pairs_(pairs),
        width_(std::clamp<Index>(pairs.far.size(), 1, front.width)),
        packed_(pairs.boxes.size() == front.boxes && width_ == front.width) {
    if (pairs.far.size() == 0) return;
    if (packed_) {
      origin_ = front.offset(pairs.far.first, 0);
      return;
    }
    for (Index far = pairs.far.first & -front.group_size(); far < pairs.far.last;
         far += front.group_size()) {
      pitch_ = std::max(pitch_, rows_before({far, pairs.boxes.last}));
    }
  }

  const Front& front() const { return *front_; }
  Index width() const { return width_; }

  // In real numbers: the length of a row, and of all the weights.
  Index stride() const { return 2 * width_; }
  Index size() const {
    if (!packed_ || pairs_.far.size() == 0) return 2 * pitch_ * pairs_.far.size();
    return offset({pairs_.far.last - width_, pairs_.boxes.last});
  }

  // The real part of a pair's first weight. The box may be one past the end.
  Index offset(BoxPair pair) const {
    if (packed_) return front_->offset(pair.far, pair.box) - origin_;
    const Index lane = pair.far & (width_ - 1);
    return 2 * pitch_ * (pair.far - lane - pairs_.far.first) + rows_before(pair) * stride() + lane;
  }

  BoxPair tile_of(BoxPair pair) const { return {pair.far & -width_, pair.box}; }

 private:
  Index rows_before(BoxPair pair) const {
    const Index* group = &front_->starts[front_->basis(pair.far, 0)];
    return group[pair.box] - group[pairs_.boxes.first];
  }

  const Front* front_;
  BoxPairs pairs_;
  Index width_;
  bool packed_;  // its tiles are the front's own, with no gaps between them
  Index origin_ = 0;
  Index pitch_ = 0;  // otherwise: the rows of the longest tile
};

template <class Real>
struct WindowWeights {
  Window window;
  Weights<Real> weights;

  // The weights of a pair. Those of the next box follow them.
  Weights<Real> at(BoxPair pair) const {
    return {weights.data + window.offset(pair), weights.stride, weights.count};
  }

  // The memory of a tile's first `rows` rows.
  std::span<const std::byte> memory(Index vector, BoxPair pair, Index rows) const {
    return std::as_bytes(std::span(at(window.tile_of(pair)).at(vector, 0), rows * window.stride()));
  }

  // Zeroes the rows of a pair's tile, from its box up to the box `last`.
  void clear(BoxPair pair, Index last) const {
    const BoxPair tile = window.tile_of(pair);
    const Weights<Real> begin = at(tile);
    const Weights<Real> end = at({tile.far, last});
    for (Index v = 0; v < weights.count; ++v) std::fill(begin.at(v, 0), end.at(v, 0), Real{0});
  }
};

}  // namespace midbf
