// One basis of a level, on one tile of far boxes:
//
//     skeleton = [I  T] (carriers * candidates),
//
// with T the basis's interpolation matrix, or the transpose of that map. It works on the pointers
// that it is given, and knows neither where weights lie nor in what order tiles come.
#pragma once

#include <algorithm>

#include "butterfly/apply/scratch.hpp"
#include "butterfly/apply/stored_matrix.hpp"
#include "butterfly/form/butterfly.hpp"
#include "simd/transfer.hpp"

namespace midbf {

// A level, and the direction in which it is applied.
struct LevelPass {
  const Butterfly& butterfly;
  const Wing& wing;
  const Level& level;
  bool first;  // its candidates are the points of a leaf, which meet the root as their far box
  bool transposed;

  LevelPass(const Butterfly& butterfly, Side side, Index index, bool transposed)
      : butterfly(butterfly),
        wing(butterfly.wings[side]),
        level(wing.levels[index]),
        first(index == 0),
        transposed(transposed) {}

  // Whether several tiles add to the same candidates, which must then be cleared first.
  bool adds_to_candidates() const { return transposed && (first || level.front.width == 1); }
};

// It holds on to `scratch`, so a thread has one at a time.
template <class Real>
class TileKernel {
 public:
  TileKernel(const LevelPass& pass, Index basis, Scratch<Real>& scratch)
      : pass_(pass),
        scratch_(scratch),
        start_(pass.level.candidate_starts[basis]),
        sources_(pass.level.sources_of(basis).data()),
        rank_(pass.level.front.rank(basis)),
        redundant_(pass.level.candidates(basis) - rank_),
        waves_(carriers_per_tile(pass.level.front, pass.first)),
        matrix_(pass.level.interpolation, pass.level.matrix_starts[basis], rank_,
                redundant_ * (pass.butterfly.complex_bases() ? 2 : 1), pass.level.front.stride(),
                scratch.matrix.data()) {}

  // Whether `apply` has a product that can hide a prefetch.
  bool prefetches() const { return redundant_ > 0 && !simd::is_thin(pass_.level.front.stride()); }

  // The carriers of the tile that begins with this far box. They last until the next call.
  const Real* carriers(Index far) const {
    const Level& level = pass_.level;
    const Front& front = level.front;
    const Index count = rank_ + redundant_;
    if (level.factor_columns.empty()) {
      const Index tiles = front.tiles(front.group_size());
      const Index tile = front.tiles(far) & (tiles - 1);
      return level.carriers.template data<Real>() + 2 * waves_ * (tiles * start_ + tile * count);
    }
    const Index rank = pass_.butterfly.phase_rank;
    simd::evaluate(
        simd::Waves<double, Real>{.rank = rank,
                                  .lanes = level.shifts.data() + front.tiles(far) * rank * waves_,
                                  .lane_stride = waves_,
                                  .width = waves_,
                                  .points = pass_.wing.factors.data(),
                                  .point_stride = rank,
                                  .rank_stride = 1,
                                  .indices = &level.factor_columns[start_],
                                  .count = count,
                                  .exact = pass_.butterfly.exact_waves,
                                  .out = scratch_.waves.data()});
    return scratch_.waves.data();
  }

  // For one vector. The rows of `candidates` are `stride` apart, and those of `skeleton` have no
  // gaps.
  void apply(const Real* carriers, Real* candidates, Index stride, Real* skeleton,
             const simd::Upcoming& upcoming) const {
    const auto transfer = [&](Index first, Index count, Real* rows) {
      simd::run(simd::Transfer<Real>{.count = count,
                                     .width = pass_.level.front.width,
                                     .from_root = pass_.first,
                                     .sources = sources_ + first,
                                     .parents = candidates,
                                     .parent_stride = stride,
                                     .carriers = carriers + 2 * waves_ * first,
                                     .children = rows,
                                     .transposed = pass_.transposed});
    };
    transfer(0, rank_, skeleton);
    if (redundant_ == 0) return;
    Real* rest = scratch_.input.data();
    if (pass_.transposed) interpolate(skeleton, rest, upcoming);
    transfer(rank_, redundant_, rest);
    if (!pass_.transposed) interpolate(skeleton, rest, upcoming);
  }

  // The same if Wing::leaves_in_place: there are no carriers, and the skeleton's points come first.
  void apply_in_place(Real* points, Real* skeleton) const {
    std::copy_n(pass_.transposed ? skeleton : points, 2 * rank_,
                pass_.transposed ? points : skeleton);
    if (redundant_ > 0) interpolate(skeleton, points + 2 * rank_, {});
  }

 private:
  // skeleton += T rest, or rest = T^T skeleton.
  void interpolate(Real* skeleton, Real* rest, const simd::Upcoming& upcoming) const {
    const bool transposed = pass_.transposed;
    if (!pass_.butterfly.complex_bases()) {
      matrix_.multiply(transposed, transposed ? skeleton : rest, transposed ? rest : skeleton,
                       !transposed, upcoming);
    } else if (transposed) {
      matrix_.multiply_complex_transposed(skeleton, rest);
    } else {
      matrix_.multiply_complex(rest, skeleton, true);
    }
  }

  const LevelPass& pass_;
  Scratch<Real>& scratch_;
  Index start_;  // of the basis, among the level's candidates
  const Index32* sources_;
  Index rank_;
  Index redundant_;
  Index waves_;  // for each candidate
  StoredMatrix<Real> matrix_;
};

// What the kernel of any basis of the level needs.
inline ScratchSizes tile_scratch(const Level& level) {
  // A complex matrix works on each complex number and on that number times i.
  constexpr Index kComplexRow = 4;
  ScratchSizes sizes;
  const Index row = level.front.stride();
  for (Index basis = 0; basis < level.front.bases(); ++basis) {
    const Index entries = 2 * level.matrix_entries(basis);  // if complex
    const Index candidates = level.candidates(basis);
    sizes.cover({.matrix = level.interpolation.single() && !simd::is_thin(row) ? entries : 0,
                 .waves = level.factor_columns.empty() ? 0 : row * candidates,
                 .input = std::max(row, kComplexRow) * (candidates - level.front.rank(basis))});
  }
  return sizes;
}

}  // namespace midbf
