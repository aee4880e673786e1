// One basis of a level, on one tile of far boxes:
//
//     skeleton = [I  T] (carriers * candidates),
//
// with T the basis's interpolation matrix, or the transpose of that map. It works on the pointers
// that it is given, and knows neither where weights lie nor in what order tiles come.
#pragma once

#include <algorithm>
#include <type_traits>

#include "butterfly/apply/scratch.hpp"
#include "butterfly/apply/stored_matrix.hpp"
#include "butterfly/form/butterfly.hpp"
#include "simd/transfer.hpp"

namespace midbf {

// A level, and the direction in which it is applied.
struct DirectedLevel {
  const Butterfly& butterfly;
  const Wing& wing;
  const Level& level;
  bool first;  // its candidates are the points of a leaf, which meet the root as their far box
  bool transposed;
};

// Rows of weights, `stride` real numbers apart.
template <class Real>
struct WeightRows {
  Real* data = nullptr;
  Index stride = 0;

  WeightRows from(Index row) const { return {data + row * stride, stride}; }
};

// The first factor: it moves a basis's candidates into its own order, skeleton first, and to the
// carriers of `width` far boxes. It holds on to its scratch, so a thread has one at a time.
template <class Real>
class TileTransfer {
 public:
  TileTransfer(const DirectedLevel& level, Index basis, Index width, Scratch<Real>& scratch)
      : level_(level),
        scratch_(scratch),
        start_(level.level.candidate_starts[basis]),
        sources_(level.level.sources_of(basis)),
        width_(width),
        waves_(carriers_per_tile(level.level.front, level.first)) {
    if (level.level.factor_columns.empty()) return;
    if constexpr (std::is_same_v<Real, float>) {
      simd::make_near_factors(computed(0), scratch.factors.data());
    } else {
      simd::prefetch_points(computed(0));
    }
  }

  // Makes ready for the tile that begins with this far box.
  void turn_to(Index far) {
    if (waves_ == 0) return;
    const Level& level = level_.level;
    const Front& front = level.front;
    const Index tile = front.tiles(far);
    if (level.factor_columns.empty()) {
      const Index tiles = front.tiles(front.group_size());
      carriers_ = level.carriers.template data<Real>() +
                  2 * waves_ * (tiles * start_ + (tile & (tiles - 1)) * std::ssize(sources_));
    } else {
      carriers_ = scratch_.waves.data();
      if constexpr (std::is_same_v<Real, float>) {
        simd::evaluate(computed(tile), scratch_.factors.data());
      } else {
        simd::evaluate(computed(tile));
      }
    }
    const Index lane = far & (front.width - 1);  // if the window has only a part of the tile
    carriers_ += level_.first ? lane : lane / 2;
  }

  // Between `candidates` and these of the basis's rows, of which `moved` has the first.
  void move(Range rows, WeightRows<Real> candidates, WeightRows<Real> moved) const {
    if (rows.size() == 0) return;
    simd::run(simd::Transfer<Real>{.count = rows.size(),
                                   .width = width_,
                                   .from_root = level_.first,
                                   .sources = sources_.data() + rows.first,
                                   .parents = candidates.data,
                                   .parent_stride = candidates.stride,
                                   .carriers = carriers_ + 2 * waves_ * rows.first,
                                   .carrier_stride = 2 * waves_,
                                   .children = moved.data,
                                   .child_stride = moved.stride,
                                   .transposed = level_.transposed});
  }

 private:
  simd::Waves<double, Real> computed(Index tile) const {
    const Index rank = level_.butterfly.phase_rank;
    return {.rank = rank,
            .lanes = level_.level.shifts.data() + tile * rank * waves_,
            .lane_stride = waves_,
            .width = waves_,
            .points = level_.wing.factors.data(),
            .point_stride = rank,
            .rank_stride = 1,
            .indices = level_.level.factor_columns.data() + start_,
            .count = std::ssize(sources_),
            .exact = level_.butterfly.exact_waves,
            .out = scratch_.waves.data()};
  }

  const DirectedLevel& level_;
  Scratch<Real>& scratch_;
  Index start_;  // of the basis, among the level's candidates
  std::span<const Index32> sources_;
  Index width_;
  Index waves_;  // for each candidate
  const Real* carriers_ = nullptr;
};

// The second factor, [I  T]. It holds on to `scratch.matrix`.
template <class Real>
class BasisMatrix {
 public:
  // The rows that it acts on are `stride` apart.
  BasisMatrix(const DirectedLevel& level, Index basis, Index stride, Scratch<Real>& scratch)
      : transposed_(level.transposed),
        complex_(level.level.is_complex),
        rank_(level.level.front.rank(basis)),
        redundant_(level.level.candidates(basis) - rank_),
        matrix_(level.level.interpolation, level.level.matrix_starts[basis], rank_,
                redundant_ * (complex_ ? 2 : 1), stride, scratch.matrix.data()) {}

  Range skeleton() const { return {0, rank_}; }
  Range rest() const { return {rank_, rank_ + redundant_}; }

  // skeleton += T rest, or rest = T^T skeleton, on the first `length` numbers of each row.
  void apply(Real* skeleton, Real* rest, Index length, const simd::Upcoming& upcoming = {}) const {
    if (redundant_ == 0) return;
    if (!complex_) {
      matrix_.multiply(transposed_, transposed_ ? skeleton : rest, transposed_ ? rest : skeleton,
                       length, !transposed_, upcoming);
    } else if (transposed_) {
      matrix_.multiply_complex_transposed(skeleton, rest);
    } else {
      matrix_.multiply_complex(rest, skeleton, true);
    }
  }

 private:
  bool transposed_;
  bool complex_;
  Index rank_;
  Index redundant_;
  StoredMatrix<Real> matrix_;
};

}  // namespace midbf
