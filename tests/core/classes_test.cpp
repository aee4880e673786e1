#include "butterfly/build/classes.hpp"

#include <gtest/gtest.h>

#include <set>

#include "geometry/lattice.hpp"

namespace midbf {
namespace {

// With a phase that changes by one turn from each site to the next, or by `stretch` on a tenth of
// the first axis.
std::optional<BoxTree> tree_of(Index rows, Index columns, float stretch = 1) {
  Lattice lattice{{rows, columns}, Matrix<std::int32_t>(2, rows * columns)};
  std::vector<Signature> places;
  for (Index i = 0; i < rows * columns; ++i) {
    const Index row = i / columns;
    const Index column = i % columns;
    lattice.sites(0, i) = static_cast<std::int32_t>(row);
    lattice.sites(1, i) = static_cast<std::int32_t>(column);
    const auto stretched = static_cast<float>(std::min(row, rows / 10));
    places.push_back(
        {static_cast<float>(row) + (stretch - 1) * stretched, static_cast<float>(column)});
  }
  return BoxTree::of_lattice(lattice, all_indices(rows * columns), places);
}

BoxTree even_tree(Index rows, Index columns) {
  std::optional<BoxTree> tree = tree_of(rows, columns);
  if (!tree) throw std::logic_error("an even grid has no tree");
  return std::move(*tree);
}

std::vector<Class> classes_of(const BoxTree& tree, int depth, int region_height,
                              const Level* below = nullptr) {
  return find_classes(tree, {.depth = depth, .region_height = region_height}, below,
                      {Front(0, 0, Index{1} << depth, false), 0, {}});
}

TEST(Classes, HoldBoxesThatDifferByAShift) {
  const BoxTree tree = even_tree(50, 37);
  for (int depth = 1; depth <= tree.depth(); ++depth) {
    const std::vector<Class> classes = classes_of(tree, depth, depth);
    EXPECT_LE(classes.size(), 4);  // two sizes on each axis
    std::set<Index> seen;
    for (const Class& boxes : classes) {
      const Range first = tree.box(depth, boxes.front());
      for (const Index box : boxes) {
        seen.insert(box);
        const Range own = tree.box(depth, box);
        ASSERT_EQ(own.size(), first.size());
        for (Index i = 0; i < own.size(); ++i) {
          EXPECT_EQ(tree.order()[own.first + i] - tree.order()[own.first],
                    tree.order()[first.first + i] - tree.order()[first.first]);
        }
      }
    }
    EXPECT_EQ(std::ssize(seen), Index{1} << depth);
  }
}

TEST(Classes, StayWithinRegions) {
  const BoxTree tree = even_tree(32, 32);
  EXPECT_EQ(classes_of(tree, 3, 2), (std::vector<Class>{{0, 1, 2, 3}, {4, 5, 6, 7}}));
  EXPECT_EQ(classes_of(tree, 3, 0).size(), 8);
}

TEST(Classes, LoseTheParentOfABoxWithItsOwnBasis) {
  Level below;
  below.front = Front(0, 0, 8, false);
  below.originals = {0, 0, 0, 0, 0, 5, 0, 0};
  EXPECT_EQ(classes_of(even_tree(32, 32), 2, 2, &below), (std::vector<Class>{{0, 1, 3}, {2}}));
}

TEST(Classes, SplitDownToSingleBoxes) {
  EXPECT_EQ(split_class({1, 2, 5, 7, 8}), (std::vector<Class>{{1, 2}, {5, 7}, {8}}));
  EXPECT_EQ(split_class({3, 4}), (std::vector<Class>{{3}, {4}}));
  EXPECT_TRUE(split_class({}).empty());
}

TEST(Classes, AreNotWorthAVeryUnevenTree) {
  EXPECT_TRUE(tree_of(100, 20, 2).has_value());
  EXPECT_FALSE(tree_of(100, 20, 50).has_value());
}

}  // namespace
}  // namespace midbf
