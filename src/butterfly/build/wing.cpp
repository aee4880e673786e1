// Nested skeletonization, from the leaves up: a box's candidates are its children's skeletons.
// In the words of the paper's section 3, a wing is one side of an LRCS and then of a recursive
// MSCS.
#include <algorithm>
#include <numeric>
#include <utility>

#include "butterfly/build/build.hpp"
#include "butterfly/build/level_bases.hpp"

namespace midbf {
namespace {

Skeletons build_level(const Build& build, Side side, Index index, const Skeletons& before,
                      Wing& wing) {
  Level& level = wing.levels.emplace_back();
  const Layout& layout = build.layout;
  const LevelLayout& shape = layout.wings[side][index];
  const int merged = index == 0 ? 0 : 1;
  Skeletons after{Front(far_depth(layout.depth, shape.depth), shape.group_depth,
                        before.front.boxes >> merged, layout.goal.single_arithmetic()),
                  before.first_box >> merged,
                  {}};
  Reservation transient(build.context.budget());
  auto [originals, bases] = fit_level(
      build, side, index, index > 0 ? &wing.levels[index - 1] : nullptr, before, after, transient);

  for (const Index original : originals) {
    after.front.starts.push_back(after.front.starts.back() + bases[original].rank);
  }
  if (!std::ranges::equal(originals, all_indices(std::ssize(originals)))) {
    level.originals = std::move(originals);
  }
  level.front = after.front;
  level.is_complex = std::ranges::any_of(bases, &Basis::is_complex);
  index_level(level, before.front);
  const bool single = storage_of(layout.goal, shape, index == 0) != Storage::kDouble;
  build.memory.add((single ? 4.0 : 8.0) * level.matrix_starts.back() +
                       4.0 * level.source_starts.back() + 36.0 * level.front.bases(),
                   "the butterfly's bases");
  level.interpolation = Numbers(level.matrix_starts.back(), single, Unset{});
  level.sources.reserve(level.source_starts.back());
  std::vector<Index> ordered;  // the candidates, in the order of `sources`
  ordered.reserve(level.candidate_starts.back());
  after.points.reserve(after.front.starts.back());
  for (Index b = 0; b < std::ssize(bases); ++b) {
    if (level.original(b) == b) {
      const Basis basis = std::move(bases[b]);
      level.interpolation.set(level.matrix_starts[b], basis.matrix);
      if (level.is_complex && !basis.is_complex) {
        const Index size = basis.matrix.size();
        level.interpolation.set(level.matrix_starts[b] + size, Numbers(size, single));
      }
      level.sources.insert(level.sources.end(), basis.order.begin(), basis.order.end());
    }
    const Indices candidates = before.candidates(level.front, b);
    for (const Index source : level.sources_of(b)) ordered.push_back(candidates[source]);
    const auto first = ordered.begin() + level.candidate_starts[b];
    after.points.insert(after.points.end(), first, first + level.front.rank(b));
  }
  transient.release();
  build.family.finish_level(build.supplies(), side, index == 0, ordered, level);
  return after;
}

}  // namespace

Skeletons build_wing(const Build& build, Side side, Range boxes, Wing& wing) {
  const BoxTree& tree = build.family.tree(side);
  const std::vector<LevelLayout>& levels = build.layout.wings[side];
  const int leaf_depth = levels.front().depth;
  const int height = leaf_depth - levels.back().depth;
  const Index first = tree.box(levels.back().depth, boxes.first).first;

  Skeletons skeletons{Front(0, 0, boxes.size() << height, false), boxes.first << height, {}};
  for (Index leaf = 0; leaf < skeletons.front.boxes; ++leaf) {
    skeletons.front.starts.push_back(tree.box(leaf_depth, skeletons.first_box + leaf).last - first);
  }
  const Index count = skeletons.front.starts.back();
  skeletons.points.resize(count);
  std::iota(skeletons.points.begin(), skeletons.points.end(), first);

  build.memory.add(20.0 * count, "the butterfly's points");
  wing.input = skeletons.front;
  wing.order.assign(tree.order().begin() + first, tree.order().begin() + first + count);
  const auto scales = build.family.scales(side).begin() + first;
  wing.scales.assign(scales, scales + count);
  // Leaf-root complementary skeletonization (LRCS): an ID of each leaf against the far side.
  skeletons = build_level(build, side, 0, skeletons, wing);
  // Matrix splitting with complementary skeletonization (MSCS): each further level splits the far
  // boxes, merges the skeletons of sibling boxes, and takes the LRCS of each block that results.
  for (Index index = 1; index < std::ssize(levels); ++index) {
    skeletons = build_level(build, side, index, skeletons, wing);
  }
  build.family.finish_wing(build.supplies(), side, wing);
  return skeletons;
}

}  // namespace midbf
