#include "butterfly/apply/level.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/apply/stored_matrix.hpp"
#include "simd/transfer.hpp"

namespace midbf {
namespace {

template <class Real>
class LevelStep {
 public:
  LevelStep(const Butterfly& butterfly, Side side, Index level, bool transposed,
            Weights<Real> before, Weights<Real> after)
      : butterfly_(butterfly),
        wing_(butterfly.wings[side]),
        level_(wing_.levels[level]),
        front_(level_.front),
        parents_(wing_.front_before(level)),
        first_level_(level == 0),
        transposed_(transposed),
        before_(before),
        after_(after) {}

  // On the first level `before` holds a single leaf, and so must `boxes`.
  void run(Range boxes, Range far, Scratch<Real>& scratch) const {
    if (transposed_ && (first_level_ || front_.width == 1)) clear_parents(boxes, far.first);
    const Index step = std::min(far.size(), front_.group_size());
    for (Index first = far.first; first < far.last; first += step) {
      for (Index box = boxes.first; box < boxes.last; ++box) {
        const Index basis = front_.basis(first, box);
        if (level_.candidates(basis) == 0) continue;
        const Index rank = front_.rank(basis);
        const Index columns =
            (level_.candidates(basis) - rank) * (butterfly_.complex_bases() ? 2 : 1);
        const StoredMatrix<Real> matrix(level_.interpolation, level_.matrix_starts[basis], rank,
                                        columns, front_.stride(), scratch.matrix.data());
        for (Index tile = first; tile < first + step; tile += front_.width) {
          const bool last = tile + front_.width == first + step;
          const Tile next = last ? Tile{box + 1, first} : Tile{box, tile + front_.width};
          run_tile({box, tile}, next, matrix, scratch);
        }
      }
    }
  }

 private:
  struct Tile {
    Index box;
    Index far;  // the first
  };

  Index parent_offset(Index far, Index box) const {
    return first_level_ ? 0 : parents_.offset(far / 2, 2 * box);
  }

  void clear_parents(Range boxes, Index far) const {
    const Index last =
        first_level_ ? 2 * parents_.rank(boxes.first) : parent_offset(far, boxes.last);
    for (Index v = 0; v < before_.count; ++v) {
      std::fill(before_.at(v, parent_offset(far, boxes.first)), before_.at(v, last), Real{0});
    }
  }

  const Real* carriers(Index basis, Index far, Real* scratch) const {
    const Index waves = carriers_per_tile(front_, first_level_);
    const Index count = level_.candidates(basis);
    if (level_.factor_columns.empty()) {
      const Index tiles = front_.tiles(front_.group_size());
      const Index tile = front_.tiles(far) & (tiles - 1);
      return level_.carriers.template data<Real>() +
             2 * waves * (tiles * level_.candidate_starts[basis] + tile * count);
    }
    const Index rank = butterfly_.phase_rank;
    simd::evaluate(
        simd::Waves<double, Real>{.rank = rank,
                                  .lanes = level_.shifts.data() + front_.tiles(far) * rank * waves,
                                  .lane_stride = waves,
                                  .width = waves,
                                  .points = wing_.factors.data(),
                                  .point_stride = rank,
                                  .rank_stride = 1,
                                  .indices = &level_.factor_columns[level_.candidate_starts[basis]],
                                  .count = count,
                                  .exact = butterfly_.exact_waves,
                                  .out = scratch});
    return scratch;
  }

  // A tile's weights on both fronts, and its matrix if that is new.
  simd::Upcoming memory_of(Tile tile, Index vector, bool with_matrix) const {
    if (tile.box == front_.boxes || simd::is_thin(front_.stride())) return {};
    const Index basis = front_.basis(tile.far, tile.box);
    const Index start = level_.matrix_starts[basis];
    const Index rows = first_level_ ? 0 : level_.candidates(basis) * parents_.stride();
    const Real* parents =
        before_.at(vector, parent_offset(tile.far & -2 * parents_.width, tile.box));
    return {std::as_bytes(std::span(parents, rows)),
            std::as_bytes(std::span(after_.at(vector, front_.offset(tile.far, tile.box)),
                                    front_.rank(basis) * front_.stride())),
            level_.interpolation.memory(start,
                                        with_matrix ? level_.matrix_starts[basis + 1] - start : 0)};
  }

  void run_tile(Tile tile, Tile next, const StoredMatrix<Real>& matrix,
                Scratch<Real>& scratch) const {
    const auto [box, far] = tile;
    const Index basis = front_.basis(far, box);
    const Index rank = front_.rank(basis);
    const Index redundant = level_.candidates(basis) - rank;
    const Real* waves = carriers(basis, far, scratch.waves.data());
    const Index32* sources = &level_.sources[level_.candidate_starts[basis]];
    const Index from = parent_offset(far, box);
    const Index to = front_.offset(far, box);
    Real* rest = scratch.input.data();

    for (Index v = 0; v < before_.count; ++v) {
      const auto transfer = [&](Index first, Index count, Real* children) {
        simd::run(simd::Transfer<Real>{
            .count = count,
            .width = front_.width,
            .from_root = first_level_,
            .sources = sources + first,
            .parents = before_.at(v, from),
            .parent_stride = parents_.stride(),
            .carriers = waves + 2 * carriers_per_tile(front_, first_level_) * first,
            .children = children,
            .transposed = transposed_});
      };
      Real* skeleton = after_.at(v, to);
      transfer(0, rank, skeleton);
      if (redundant == 0) continue;
      const simd::Upcoming upcoming = v + 1 < before_.count ? memory_of(tile, v + 1, false)
                                                            : memory_of(next, 0, next.box != box);
      if (transposed_) interpolate(matrix, skeleton, rest, upcoming);
      transfer(rank, redundant, rest);
      if (!transposed_) interpolate(matrix, skeleton, rest, upcoming);
    }
  }

  // skeleton += matrix rest, or rest = matrix^T skeleton.
  void interpolate(const StoredMatrix<Real>& matrix, Real* skeleton, Real* rest,
                   const simd::Upcoming& upcoming) const {
    if (!butterfly_.complex_bases()) {
      matrix.multiply(transposed_, transposed_ ? skeleton : rest, transposed_ ? rest : skeleton,
                      !transposed_, upcoming);
    } else if (transposed_) {
      matrix.multiply_complex_transposed(skeleton, rest);
    } else {
      matrix.multiply_complex(rest, skeleton, true);
    }
  }

  const Butterfly& butterfly_;
  const Wing& wing_;
  const Level& level_;
  const Front& front_;
  const Front& parents_;
  bool first_level_;
  bool transposed_;
  Weights<Real> before_;
  Weights<Real> after_;
};

// The first level on one leaf, if Wing::leaves_in_place.
template <class Real>
void run_in_place(const Level& level, Index box, bool transposed, Weights<Real> points,
                  Weights<Real> after) {
  const Index rank = level.front.rank(box);
  const StoredMatrix<Real> matrix(level.interpolation, level.matrix_starts[box], rank,
                                  level.candidates(box) - rank, 2, nullptr);
  for (Index v = 0; v < points.count; ++v) {
    Real* skeleton = after.at(v, level.front.offset(0, box));
    Real* own = points.at(v, 0);
    std::copy_n(transposed ? skeleton : own, 2 * rank, transposed ? own : skeleton);
    Real* rest = own + 2 * rank;
    matrix.multiply(transposed, transposed ? skeleton : rest, transposed ? rest : skeleton,
                    !transposed);
  }
}

ScratchSizes level_scratch(const Level& level) {
  ScratchSizes sizes;
  const Index row = level.front.stride();
  for (Index basis = 0; basis < level.front.bases(); ++basis) {
    const Index entries = level.matrix_starts[basis + 1] - level.matrix_starts[basis];
    const Index candidates = level.candidates(basis);
    sizes.cover({.matrix = level.interpolation.single() && !simd::is_thin(row) ? entries : 0,
                 .waves = level.factor_columns.empty() ? 0 : row * candidates,
                 .input = std::max<Index>(row, 4) * (candidates - level.front.rank(basis))});
  }
  return sizes;
}

// Runs task(boxes, part, thread) for each of `parts` on some 64 runs of boxes for each thread.
template <class Task>
void for_runs(Index threads, Index boxes, Index parts, const Task& task) {
  const Index run = std::clamp<Index>(boxes * parts / (64 * threads), 1, std::max<Index>(boxes, 1));
  const Index runs = ceil_div(boxes, run);
  parallel_for(static_cast<int>(threads), runs * parts, [&](Index i, int thread) {
    const Index first = i % runs * run;
    task(Range{first, std::min(first + run, boxes)}, i / runs, thread);
  });
}

}  // namespace

ScratchSizes wing_scratch(const Wing& wing, Index batch) {
  ScratchSizes sizes{.output = 2 * batch * wing.input.largest_rank()};
  for (const Level& level : wing.levels) sizes.cover(level_scratch(level));
  return sizes;
}

template <class Real>
void apply_level(const Butterfly& butterfly, Side side, Index level, bool transposed,
                 Weights<Real> before, Weights<Real> after, std::span<Scratch<Real>> scratch) {
  constexpr Index kEnoughToReuseABasis = 256;
  const LevelStep<Real> step(butterfly, side, level, transposed, before, after);
  const Front& front = butterfly.wings[side].levels[level].front;
  // A task owns its rows on both fronts, so it takes both children of every parent far box.
  const Index span =
      std::min(std::clamp<Index>(front.group_size(), 2, kEnoughToReuseABasis), front.far_boxes());
  for_runs(std::ssize(scratch), front.boxes, front.far_boxes() / span,
           [&](Range boxes, Index part, int thread) {
             step.run(boxes, {part * span, (part + 1) * span}, scratch[thread]);
           });
}

template <class Real>
void apply_leaves(const Butterfly& butterfly, Side side, bool transposed,
                  FunctionRef<void(Range, Weights<Real>)> points, Weights<Real> after,
                  std::span<Scratch<Real>> scratch) {
  const Wing& wing = butterfly.wings[side];
  for_runs(std::ssize(scratch), wing.input.boxes, 1, [&](Range boxes, Index, int thread) {
    for (Index box = boxes.first; box < boxes.last; ++box) {
      const Range leaf{wing.input.starts[box], wing.input.starts[box + 1]};
      const Weights<Real> own{scratch[thread].output.data(), 2 * leaf.size(), after.count};
      if (!transposed) points(leaf, own);
      if (wing.leaves_in_place) {
        run_in_place(wing.levels[0], box, transposed, own, after);
      } else {
        LevelStep<Real>(butterfly, side, 0, transposed, own, after)
            .run({box, box + 1}, {0, wing.levels[0].front.far_boxes()}, scratch[thread]);
      }
      if (transposed) points(leaf, own);
    }
  });
}

template void apply_level(const Butterfly&, Side, Index, bool, Weights<double>, Weights<double>,
                          std::span<Scratch<double>>);
template void apply_level(const Butterfly&, Side, Index, bool, Weights<float>, Weights<float>,
                          std::span<Scratch<float>>);
template void apply_leaves(const Butterfly&, Side, bool, FunctionRef<void(Range, Weights<double>)>,
                           Weights<double>, std::span<Scratch<double>>);
template void apply_leaves(const Butterfly&, Side, bool, FunctionRef<void(Range, Weights<float>)>,
                           Weights<float>, std::span<Scratch<float>>);

}  // namespace midbf
