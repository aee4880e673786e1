#include "butterfly/apply/level.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/apply/front_weights.hpp"
#include "butterfly/apply/tile.hpp"

namespace midbf {
namespace {

// A task fetches a basis, and may widen it, once for this many far boxes. By then that cost is lost
// in the products, and longer tasks would only leave threads idle near the root.
constexpr Index kFarBoxesPerTask = 256;

// The order of a level's tiles: basis by basis, so that a matrix is fetched once for all of them.
template <class Real>
class LevelSweep {
 public:
  LevelSweep(const LevelPass& pass, FrontWeights<Real> before, FrontWeights<Real> after)
      : pass_(pass), front_(pass.level.front), before_(before), after_(after) {}

  void run(Range boxes, Range far, Scratch<Real>& scratch) const {
    if (pass_.adds_to_candidates()) {
      before_.clear(candidates_of({far.first, boxes.first}),
                    candidates_of({far.first, boxes.last}).box);
    }
    const Index sharing = std::min(far.size(), front_.group_size());
    for (Index first = far.first; first < far.last; first += sharing) {
      for (Index box = boxes.first; box < boxes.last; ++box) {
        run_basis(box, {first, first + sharing}, scratch);
      }
    }
  }

 private:
  // A pair's candidates are the skeletons of its box's two children against its far box's parent,
  // or on the first level the leaf's points against the root.
  BoxPair candidates_of(BoxPair pair) const {
    return pass_.first ? BoxPair{0, pair.box} : BoxPair{pair.far / 2, 2 * pair.box};
  }

  void run_basis(Index box, Range far, Scratch<Real>& scratch) const {
    const Index basis = front_.basis(far.first, box);
    if (pass_.level.candidates(basis) == 0) return;
    const TileKernel<Real> kernel(pass_, basis, scratch);
    for (BoxPair tile{far.first, box}; tile.far < far.last; tile.far += front_.width) {
      const Real* carriers = kernel.carriers(tile.far);
      const Weights<Real> candidates = before_.at(candidates_of(tile));
      const Weights<Real> skeleton = after_.at(tile);
      for (Index v = 0; v < skeleton.count; ++v) {
        kernel.apply(carriers, candidates.at(v, 0), before_.front().stride(), skeleton.at(v, 0),
                     kernel.prefetches() ? following(v, tile, far) : simd::Upcoming{});
      }
    }
  }

  // What comes next: the next vector, or else the next tile of `far`, or else the next box.
  simd::Upcoming following(Index vector, BoxPair tile, Range far) const {
    if (vector + 1 < after_.vectors()) return memory_of(vector + 1, tile, false);
    const Index next = tile.far + front_.width;
    if (next < far.last) return memory_of(0, {next, tile.box}, false);
    if (tile.box + 1 < front_.boxes) return memory_of(0, {far.first, tile.box + 1}, true);
    return {};
  }

  simd::Upcoming memory_of(Index vector, BoxPair tile, bool with_matrix) const {
    const Level& level = pass_.level;
    const Index basis = front_.basis(tile.far, tile.box);
    const Index start = level.matrix_starts[basis];
    // The weights of a leaf's points are made just before they are used.
    return {pass_.first ? std::span<const std::byte>()
                        : before_.memory(vector, candidates_of(tile), level.candidates(basis)),
            after_.memory(vector, tile, front_.rank(basis)),
            level.interpolation.memory(start, with_matrix ? level.matrix_entries(basis) : 0)};
  }

  const LevelPass& pass_;
  const Front& front_;
  FrontWeights<Real> before_;
  FrontWeights<Real> after_;
};

// Runs task(boxes, part, thread) for each of `parts` on each run of boxes.
template <class Task>
void for_runs(Index threads, Index boxes, Index parts, const Task& task) {
  const Index run =
      std::clamp<Index>(boxes * parts / (kTasksPerThread * threads), 1, std::max<Index>(boxes, 1));
  const Index runs = ceil_div(boxes, run);
  parallel_for(static_cast<int>(threads), runs * parts, [&](Index i, int thread) {
    const Index first = i % runs * run;
    task(Range{first, std::min(first + run, boxes)}, i / runs, thread);
  });
}

}  // namespace

ScratchSizes wing_scratch(const Wing& wing, Index batch) {
  ScratchSizes sizes{.output = 2 * batch * wing.input.largest_rank()};
  for (const Level& level : wing.levels) sizes.cover(tile_scratch(level));
  return sizes;
}

template <class Real>
void apply_level(const Butterfly& butterfly, Side side, Index level, bool transposed,
                 Weights<Real> before, Weights<Real> after, std::span<Scratch<Real>> scratch) {
  const LevelPass pass(butterfly, side, level, transposed);
  const Front& front = pass.level.front;
  const LevelSweep<Real> sweep(pass, {pass.wing.front_before(level), before}, {front, after});
  // A task owns its rows on both fronts, so it takes both children of every parent far box.
  const Index span =
      std::min(std::clamp<Index>(front.group_size(), 2, kFarBoxesPerTask), front.far_boxes());
  for_runs(std::ssize(scratch), front.boxes, front.far_boxes() / span,
           [&](Range boxes, Index part, int thread) {
             sweep.run(boxes, {part * span, (part + 1) * span}, scratch[thread]);
           });
}

template <class Real>
void apply_leaves(const Butterfly& butterfly, Side side, bool transposed,
                  FunctionRef<void(Range, Weights<Real>)> points, Weights<Real> after,
                  std::span<Scratch<Real>> scratch) {
  const LevelPass pass(butterfly, side, 0, transposed);
  const Front& input = pass.wing.input;
  const FrontWeights<Real> skeletons(pass.level.front, after);
  for_runs(std::ssize(scratch), input.boxes, 1, [&](Range boxes, Index, int thread) {
    for (Index box = boxes.first; box < boxes.last; ++box) {
      const Range leaf{input.starts[box], input.starts[box + 1]};
      const Weights<Real> own{scratch[thread].output.data(), 2 * leaf.size(), after.count};
      if (!transposed) points(leaf, own);
      if (pass.wing.leaves_in_place) {
        const TileKernel<Real> kernel(pass, box, scratch[thread]);
        const Weights<Real> skeleton = skeletons.at({0, box});
        for (Index v = 0; v < own.count; ++v)
          kernel.apply_in_place(own.at(v, 0), skeleton.at(v, 0));
      } else {
        LevelSweep<Real>(pass, {input, own, {0, box}}, skeletons)
            .run({box, box + 1}, {0, pass.level.front.far_boxes()}, scratch[thread]);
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
