// A sum of blocks against the matrix that it stands for.
#include "operator/sum.hpp"

#include <gtest/gtest.h>

#include "base/random.hpp"
#include "operator/sparse.hpp"

namespace midbf {
namespace {

// Adds a random block to both.
void add_random_block(Block block, Sum& sum, Matrix<Complex>& dense, Random& random) {
  const auto sparse = std::make_shared<SparseMatrix>();
  for (int k = 0; k < 12; ++k) {
    Both<Index> at{};
    for (const Side side : kSides) {
      const Index place = random.below(sum.size(block, side));
      sparse->places[side].push_back(static_cast<std::int32_t>(place));
      at[side] = block.whole ? place : block.points[side][place];
    }
    dense(at[kRows], at[kColumns]) += sparse->values.emplace_back(random.unit());
  }
  block.map = sparse;
  sum.blocks.push_back(std::move(block));
}

void expect_same_map(const Sum& sum, const Matrix<Complex>& dense, Random& random) {
  for (const Operation operation :
       {Operation::kForward, Operation::kTranspose, Operation::kAdjoint}) {
    const Side from = input_side(operation);
    Matrix<Complex> input(sum.shape[from], 5);
    Matrix<Complex> output(sum.shape[opposite(from)], 5);
    for (Complex& value : input.values()) value = random.unit();
    std::ranges::fill(output.values(), 7.0);
    sum.workspace(2, 1)->apply(operation, input, output, [] {});
    for (Index v = 0; v < 5; ++v) {
      for (Index i = 0; i < output.rows(); ++i) {
        Complex exact;
        for (Index j = 0; j < input.rows(); ++j) {
          const Complex entry = from == kColumns ? dense(i, j) : dense(j, i);
          exact += (operation == Operation::kAdjoint ? std::conj(entry) : entry) * input(j, v);
        }
        EXPECT_LT(std::abs(output(i, v) - exact), 1e-14);
      }
    }
  }
}

TEST(Sum, AddsItsBlocksWhereverTheyLie) {
  const Block whole;
  const Block corner{nullptr, false, {{{0, 2, 3}, {5, 6}}}};
  const Block across{nullptr, false, {{{3, 8}, {0, 1, 4, 6}}}};
  Random random(1);
  for (const std::vector<Block>& places : std::vector<std::vector<Block>>{
           {}, {whole}, {corner}, {whole, corner, across}, {corner, whole}, {whole, whole}}) {
    Sum sum;
    sum.shape = {9, 7};
    Matrix<Complex> dense(9, 7);
    for (const Block& place : places) add_random_block(place, sum, dense, random);
    expect_same_map(sum, dense, random);
  }
}

Both<std::vector<Index>> points_of_block(const Operator& map, Index block) {
  Both<std::vector<Index>> points;
  for (const Side side : kSides) {
    points[side].resize(map.outline(block).shape[side]);
    map.block_points(block, side, points[side]);
  }
  return points;
}

TEST(Sum, ListsItsBlocksBlocksInTheCallersIndices) {
  const auto patch = std::make_shared<SparseMatrix>();
  patch->places = {{{2, 0, 2}, {1, 1, 1}}};
  patch->values.resize(3);
  const auto inner = std::make_shared<Sum>();
  inner->shape = {4, 3};
  inner->blocks = {{patch}, {patch, false, {{{1, 2, 3}, {0, 2}}}}};
  Sum sum;
  sum.shape = {9, 7};
  sum.blocks = {{inner, false, {{{1, 4, 5, 8}, {2, 3, 6}}}}, {std::make_shared<Sum>()}, {patch}};

  using Lines = Both<std::vector<Index>>;
  ASSERT_EQ(sum.block_count(), 3);
  EXPECT_EQ(sum.outline(1).type, BlockType::kPatch);
  EXPECT_EQ(points_of_block(sum, 0), (Lines{{{1, 5}, {3}}}));
  EXPECT_EQ(points_of_block(sum, 1), (Lines{{{4, 8}, {6}}}));
  EXPECT_EQ(points_of_block(sum, 2), (Lines{{{0, 2}, {1}}}));
}

}  // namespace
}  // namespace midbf
