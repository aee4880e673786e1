#include "butterfly/apply/level.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <optional>

#include "base/threads.hpp"

namespace midbf {
namespace {

// Boxes with one matrix are looked for among this many neighbours, which fill a few bundles.
constexpr Index kNeighbours = 64;
// The points of neighbouring leaves that are read together. They stay in a second-level cache.
constexpr Index kPointsAtOnce = 4096;

// Whether the level uses each of its bases twice or more, on average.
bool repeats_bases(const Level& level) {
  return 2 * std::ssize(level.sources) <= level.candidate_starts.back();
}

// The order of a level's tiles: matrix by matrix, so that each is fetched and widened once.
template <class Real>
class LevelSweep {
 public:
  LevelSweep(const DirectedLevel& level, const WindowWeights<Real>& before,
             const WindowWeights<Real>& after, Scratch<Real>& scratch)
      : directed_(level),
        level_(level.level),
        front_(level.level.front),
        before_(before),
        after_(after),
        width_(after.window.width()),
        vectors_(after.weights.count),
        repeats_(repeats_bases(level.level)),
        scratch_(scratch) {}

  // `partial` says that the level's pairs reach only a part of their candidates' tile.
  void run(BoxPairs pairs, bool partial) const {
    const auto [far, boxes] = pairs;
    if (directed_.transposed && (directed_.first || width_ == 1 || partial)) {
      const Range parents{candidates_of({far.first, 0}).far,
                          candidates_of({far.last - 1, 0}).far + 1};
      for (Index parent = parents.first; parent < parents.last; ++parent) {
        before_.clear({parent, candidates_of({0, boxes.first}).box},
                      candidates_of({0, boxes.last}).box);
      }
    }
    for (Index first = far.first; first < far.last;) {
      const Range group{first, std::min(round_up(first + 1, front_.group_size()), far.last)};
      for (Index box = boxes.first; box < boxes.last; box += kNeighbours) {
        run_neighbours(group, {box, std::min(box + kNeighbours, boxes.last)});
      }
      first = group.last;
    }
  }

 private:
  static constexpr Index kFullRow = 4 * simd::kLanes<Real>;

  // A pair's candidates are the skeletons of its box's two children against its far box's parent,
  // or on the first level the leaf's points against the root.
  BoxPair candidates_of(BoxPair pair) const {
    return directed_.first ? BoxPair{0, pair.box} : BoxPair{pair.far / 2, 2 * pair.box};
  }
  WeightRows<Real> candidates(BoxPair tile, Index vector) const {
    return {before_.at(candidates_of(tile)).at(vector, 0), before_.window.stride()};
  }
  WeightRows<Real> skeleton(BoxPair tile, Index vector) const {
    return {after_.at(tile).at(vector, 0), after_.window.stride()};
  }
  TileTransfer<Real> transfer(BoxPair tile) const {
    return {directed_, front_.basis(tile.far, tile.box), width_, scratch_};
  }

  void run_neighbours(Range far, Range boxes) const {
    const Index origin = front_.basis(far.first, 0);
    std::bitset<kNeighbours> done;
    std::array<Index, kNeighbours> alike;
    for (Index box = boxes.first; box < boxes.last; ++box) {
      if (done[box - boxes.first] || level_.candidates(origin + box) == 0) continue;
      std::size_t count = 0;
      alike[count++] = box;
      for (Index other = box + 1; other < boxes.last && repeats_; ++other) {
        if (level_.original(origin + other) != level_.original(origin + box)) continue;
        alike[count++] = other;
        done[other - boxes.first] = true;
      }
      const Indices these(alike.data(), count);
      if (bundles(origin + box, std::ssize(these))) {
        run_bundles(far, these);
      } else {
        run_tiles(far, these, boxes.last);
      }
    }
  }

  // A GEMM gives the same bits in a bundle as alone. A thin product sums in another order, so that
  // choice must not depend on the boxes that a thread happens to have.
  bool bundles(Index basis, Index boxes) const {
    if (2 * width_ == kFullRow || level_.candidates(basis) == front_.rank(basis)) return false;
    if (level_.is_complex) return false;
    return simd::is_thin(2 * width_) ? repeats_ : boxes * vectors_ > 1;
  }

  void run_tiles(Range far, Indices boxes, Index end) const {
    const Index stride = 2 * width_;
    const BasisMatrix<Real> matrix(directed_, front_.basis(far.first, boxes[0]), stride, scratch_);
    const bool prefetches = matrix.rest().size() > 0 && !simd::is_thin(stride);
    const WeightRows<Real> rest{scratch_.input.data(), stride};
    for (const Index box : boxes) {
      if (directed_.first && directed_.wing.leaves_in_place) {
        run_in_place(matrix, box);
        continue;
      }
      TileTransfer<Real> carried = transfer({far.first, box});
      for (BoxPair tile{far.first, box}; tile.far < far.last; tile.far += width_) {
        carried.turn_to(tile.far);
        for (Index v = 0; v < vectors_; ++v) {
          const WeightRows<Real> from = candidates(tile, v);
          const WeightRows<Real> to = skeleton(tile, v);
          const simd::Upcoming next = prefetches ? following(v, tile, far, end) : simd::Upcoming{};
          carried.move(matrix.skeleton(), from, to);
          if (directed_.transposed) matrix.apply(to.data, rest.data, stride, next);
          carried.move(matrix.rest(), from, rest);
          if (!directed_.transposed) matrix.apply(to.data, rest.data, stride, next);
        }
      }
    }
  }

  // For Wing::leaves_in_place: there are no carriers, and the skeleton's points come first.
  void run_in_place(const BasisMatrix<Real>& matrix, Index box) const {
    const Index length = 2 * matrix.skeleton().size();
    for (Index v = 0; v < vectors_; ++v) {
      Real* points = candidates({0, box}, v).data;
      Real* kept = skeleton({0, box}, v).data;
      std::copy_n(directed_.transposed ? kept : points, length,
                  directed_.transposed ? points : kept);
      matrix.apply(kept, points + length, 2);
    }
  }

  // Narrow tiles of several boxes and vectors lie side by side, and go through one full GEMM.
  void run_bundles(Range far, Indices boxes) const {
    const Index stride = 2 * width_;
    const BasisMatrix<Real> matrix(directed_, front_.basis(far.first, boxes[0]), kFullRow,
                                   scratch_);
    const Index rank = matrix.skeleton().size();
    const WeightRows<Real> bundle{scratch_.input.data(), kFullRow};
    const Index items = std::ssize(boxes) * vectors_;
    for (Index tile = far.first; tile < far.last; tile += width_) {
      std::optional<TileTransfer<Real>> carried;
      const auto move = [&](BoxPair pair, Index v, WeightRows<Real> slot) {
        if (v == 0) carried.emplace(transfer(pair)).turn_to(tile);
        carried->move({0, matrix.rest().last}, candidates(pair, v), slot);
      };
      const auto copy = [&](BoxPair pair, Index v, WeightRows<Real> slot) {
        const WeightRows<Real> kept = skeleton(pair, v);
        const WeightRows<Real> from = directed_.transposed ? kept : slot;
        const WeightRows<Real> to = directed_.transposed ? slot : kept;
        simd::copy_rows(rank, stride, from.data, from.stride, to.data, to.stride);
      };
      for (Index first = 0; first < items; first += kFullRow / stride) {
        const Index count = std::min(kFullRow / stride, items - first);
        const auto for_items = [&](const auto& act) {
          for (Index i = 0; i < count; ++i) {
            act({tile, boxes[(first + i) / vectors_]}, (first + i) % vectors_,
                {bundle.data + i * stride, kFullRow});
          }
        };
        directed_.transposed ? for_items(copy) : for_items(move);
        matrix.apply(bundle.data, bundle.from(rank).data, count * stride);
        directed_.transposed ? for_items(move) : for_items(copy);
      }
    }
  }

  // What comes next: the next vector, or else the next tile of `far`, or else the next box.
  simd::Upcoming following(Index vector, BoxPair tile, Range far, Index end) const {
    if (vector + 1 < vectors_) return memory_of(vector + 1, tile, false);
    const Index next = tile.far + width_;
    if (next < far.last) return memory_of(0, {next, tile.box}, false);
    if (tile.box + 1 < end) return memory_of(0, {far.first, tile.box + 1}, !repeats_);
    return {};
  }

  simd::Upcoming memory_of(Index vector, BoxPair tile, bool with_matrix) const {
    const Index basis = front_.basis(tile.far, tile.box);
    const Index rank = front_.rank(basis);
    const Index entries = with_matrix ? level_.matrix_entries(basis) : 0;
    // The weights of a leaf's points are made just before they are used.
    return {directed_.first ? std::span<const std::byte>()
                            : before_.memory(vector, candidates_of(tile), level_.candidates(basis)),
            after_.memory(vector, tile, rank),
            level_.interpolation.memory(level_.matrix_starts[basis], entries)};
  }

  const DirectedLevel& directed_;
  const Level& level_;
  const Front& front_;
  const WindowWeights<Real>& before_;
  const WindowWeights<Real>& after_;
  Index width_;
  Index vectors_;
  bool repeats_;
  Scratch<Real>& scratch_;
};

// Runs task(pairs, thread) on parts of the pairs. It divides the boxes first, since each part of
// the far boxes must fetch the matrices again. It never divides `span` far boxes, and leaves a task
// enough boxes to fill a bundle.
template <class Task>
void divide_pairs(const DirectedLevel& level, BoxPairs pairs, Index span, Index threads,
                  const Task& task) {
  const auto [far, boxes] = pairs;
  if (boxes.size() == 0) return;
  const Index wanted = threads > 1 ? kTasksPerThread * threads : 1;
  const Index bundle =
      repeats_bases(level.level) ? ceil_div(tile_width(level.butterfly.single), far.size()) : 1;
  const Index runs = std::min(wanted, ceil_div(boxes.size(), bundle));
  const Index spans = ceil_div(far.size(), span);
  const Index parts = std::min(wanted / runs, spans);
  parallel_for(static_cast<int>(threads), runs * parts, [&](Index i, int thread) {
    const auto box = [&](Index run) { return pairs.boxes.first + pairs.boxes.size() * run / runs; };
    const auto far_box = [&](Index part) {
      return std::min(pairs.far.first + spans * part / parts * span, pairs.far.last);
    };
    task(BoxPairs{{far_box(i / runs), far_box(i / runs + 1)}, {box(i % runs), box(i % runs + 1)}},
         thread);
  });
}

Index points_at_once(const Wing& wing) {
  return std::max(wing.input.largest_rank(), std::min(kPointsAtOnce, wing.input.starts.back()));
}

}  // namespace

ScratchSizes wing_scratch(const Wing& wing, const Butterfly& butterfly, Index batch) {
  ScratchSizes sizes{.output = 2 * batch * points_at_once(wing)};
  for (const Level& level : wing.levels) {
    const Front& front = level.front;
    // A complex matrix works on each complex number and on that number times i.
    const Index row = level.is_complex ? 4 : 2 * tile_width(butterfly.single);
    const bool widens = level.interpolation.single() && !butterfly.single &&
                        (!simd::is_thin(front.stride()) || repeats_bases(level));
    for (Index basis = 0; basis < front.bases(); ++basis) {
      const Index candidates = level.candidates(basis);
      const Index redundant = candidates - front.rank(basis);
      if (butterfly.single && !level.factor_columns.empty()) {
        sizes.cover({.factors = simd::near_factors_size(butterfly.phase_rank, candidates)});
      }
      sizes.cover({.matrix = widens && !level.is_complex ? front.rank(basis) * redundant : 0,
                   .waves = level.factor_columns.empty() ? 0 : front.stride() * candidates,
                   .input = redundant > 0 ? row * candidates : 0});
    }
  }
  return sizes;
}

template <class Real>
void apply_level(const DirectedLevel& level, BoxPairs pairs, const WindowWeights<Real>& before,
                 const WindowWeights<Real>& after, std::span<Scratch<Real>> scratch) {
  const bool partial = pairs.far.size() / 2 < before.window.width();
  // A task owns its rows on both fronts, so it takes all children of its candidates' tile.
  divide_pairs(level, pairs, 2 * before.window.width(), std::ssize(scratch),
               [&](BoxPairs part, int thread) {
                 LevelSweep<Real>(level, before, after, scratch[thread]).run(part, partial);
               });
}

template <class Real>
void apply_leaves(const DirectedLevel& level, BoxPairs pairs,
                  FunctionRef<void(Range, Weights<Real>)> points, const WindowWeights<Real>& after,
                  std::span<Scratch<Real>> scratch) {
  const Front& input = level.wing.input;
  divide_pairs(level, pairs, pairs.far.size(), std::ssize(scratch), [&](BoxPairs part, int thread) {
    for (Range leaves{0, part.boxes.first}; leaves.last < part.boxes.last;) {
      leaves = {leaves.last, leaves.last + 1};
      while (leaves.last < part.boxes.last &&
             input.starts[leaves.last + 1] - input.starts[leaves.first] <= kPointsAtOnce) {
        ++leaves.last;
      }
      const Range run{input.starts[leaves.first], input.starts[leaves.last]};
      const WindowWeights<Real> own{
          {input, {{0, 1}, leaves}},
          {scratch[thread].output.data(), 2 * run.size(), after.weights.count}};
      if (!level.transposed) points(run, own.weights);
      LevelSweep<Real>(level, own, after, scratch[thread]).run({part.far, leaves}, false);
      if (level.transposed) points(run, own.weights);
    }
  });
}

template void apply_level(const DirectedLevel&, BoxPairs, const WindowWeights<double>&,
                          const WindowWeights<double>&, std::span<Scratch<double>>);
template void apply_level(const DirectedLevel&, BoxPairs, const WindowWeights<float>&,
                          const WindowWeights<float>&, std::span<Scratch<float>>);
template void apply_leaves(const DirectedLevel&, BoxPairs,
                           FunctionRef<void(Range, Weights<double>)>, const WindowWeights<double>&,
                           std::span<Scratch<double>>);
template void apply_leaves(const DirectedLevel&, BoxPairs, FunctionRef<void(Range, Weights<float>)>,
                           const WindowWeights<float>&, std::span<Scratch<float>>);

}  // namespace midbf
