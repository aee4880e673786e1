#include "butterfly/apply_level.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/complex_product.hpp"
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

  // A task owns its rows on both fronts, so it takes both children of every parent far box.
  Index far_boxes_per_task() const {
    constexpr Index kEnoughToReuseABasis = 256;
    if (first_level_) return front_.far_boxes();
    return std::clamp<Index>(front_.group_size(), 2, kEnoughToReuseABasis);
  }

  void run(Range boxes, Range far, Scratch<Real>& scratch) const {
    if (transposed_ && (first_level_ || front_.width == 1)) clear_parents(boxes, far.first);
    const Index step = std::min(far.size(), front_.group_size());
    for (Index first = far.first; first < far.last; first += step) {
      for (Index box = boxes.first; box < boxes.last; ++box) {
        const Index basis = front_.basis(first, box);
        if (level_.candidates(basis) == 0) continue;
        const Index start = level_.matrix_starts[basis];
        const Real* matrix = level_.interpolation.read(
            start, level_.matrix_starts[basis + 1] - start, scratch.matrix.data());
        for (Index tile = first; tile < first + step; tile += front_.width) {
          run_tile(box, tile, matrix, scratch);
        }
      }
    }
  }

 private:
  Index parent_offset(Index far, Index box) const {
    return first_level_ ? parents_.offset(0, box) : parents_.offset(far / 2, 2 * box);
  }

  void clear_parents(Range boxes, Index far) const {
    for (Index v = 0; v < before_.count; ++v) {
      std::fill(before_.at(v, parent_offset(far, boxes.first)),
                before_.at(v, parent_offset(far, boxes.last)), Real{0});
    }
  }

  const Real* carriers(Index basis, Index far, Real* scratch) const {
    const Index waves = carriers_per_tile(front_, first_level_);
    const Index count = level_.candidates(basis);
    if (level_.factor_columns.empty()) {
      const Index tiles = front_.group_size() / front_.width;
      const Index tile = far / front_.width % tiles;
      return level_.carriers.template data<Real>() +
             2 * waves * (tiles * level_.candidate_starts[basis] + tile * count);
    }
    const Index rank = butterfly_.phase_rank;
    simd::evaluate(
        simd::Waves<double, Real>{.rank = rank,
                                  .lanes = level_.shifts.data() + far / front_.width * rank * waves,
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

  void run_tile(Index box, Index far, const Real* matrix, Scratch<Real>& scratch) const {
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
      if (transposed_) interpolate(matrix, rank, redundant, skeleton, rest);
      transfer(rank, redundant, rest);
      if (!transposed_) interpolate(matrix, rank, redundant, skeleton, rest);
    }
  }

  // skeleton += matrix rest, or rest = matrix^T skeleton.
  void interpolate(const Real* matrix, Index rank, Index redundant, Real* skeleton,
                   Real* rest) const {
    if (!butterfly_.complex_bases()) {
      simd::multiply(simd::Product<Real>{.rows = transposed_ ? redundant : rank,
                                         .inner = transposed_ ? rank : redundant,
                                         .width = front_.stride(),
                                         .a = matrix,
                                         .a_row_stride = transposed_ ? rank : 1,
                                         .a_inner_stride = transposed_ ? 1 : rank,
                                         .b = transposed_ ? skeleton : rest,
                                         .b_stride = front_.stride(),
                                         .c = transposed_ ? rest : skeleton,
                                         .c_stride = front_.stride(),
                                         .accumulate = !transposed_});
    } else if (transposed_) {
      complex_transposed_product(matrix, rank, redundant, skeleton, rest, 1);
    } else {
      complex_product(matrix, rank, redundant, rest, skeleton, 1, true);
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

}  // namespace

ScratchSizes level_scratch(const Level& level) {
  ScratchSizes sizes;
  const Index row = level.front.stride();
  for (Index basis = 0; basis < level.front.bases(); ++basis) {
    const Index entries = level.matrix_starts[basis + 1] - level.matrix_starts[basis];
    const Index candidates = level.candidates(basis);
    sizes.cover({.matrix = level.interpolation.single() ? entries : 0,
                 .waves = level.factor_columns.empty() ? 0 : row * candidates,
                 .input = std::max<Index>(row, 4) * (candidates - level.front.rank(basis))});
  }
  return sizes;
}

template <class Real>
void apply_level(const Butterfly& butterfly, Side side, Index level, bool transposed,
                 Weights<Real> before, Weights<Real> after, std::span<Scratch<Real>> scratch) {
  const LevelStep<Real> step(butterfly, side, level, transposed, before, after);
  const Front& front = butterfly.wings[side].levels[level].front;
  const Index span = step.far_boxes_per_task();
  const Index spans = front.far_boxes() / span;
  const Index chunk = std::clamp<Index>(front.boxes * spans / (64 * std::ssize(scratch)), 1,
                                        std::max<Index>(front.boxes, 1));
  const Index chunks = ceil_div(front.boxes, chunk);
  parallel_for(static_cast<int>(scratch.size()), chunks * spans, [&](Index task, int thread) {
    const Index box = task % chunks * chunk;
    const Index far = task / chunks * span;
    step.run({box, std::min(box + chunk, front.boxes)}, {far, far + span}, scratch[thread]);
  });
}

template void apply_level(const Butterfly&, Side, Index, bool, Weights<double>, Weights<double>,
                          std::span<Scratch<double>>);
template void apply_level(const Butterfly&, Side, Index, bool, Weights<float>, Weights<float>,
                          std::span<Scratch<float>>);

}  // namespace midbf
