// The walk of the apply, on random butterflies of every shape that a file may have. Its order must
// not change the operator, and the threads must not change a bit.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "base/random.hpp"
#include "butterfly/apply/workspace.hpp"
#include "fuzz/harness.hpp"
#include "io/restore.hpp"

namespace midbf {
namespace {

constexpr std::uint64_t kWalkedSeeds = 400;

// Some are malformed on purpose. A load refuses those, so no apply meets them.
std::optional<Butterfly> random_butterfly(std::uint64_t seed) {
  const Factorization made = harness::synthetic(seed);
  const auto whole = std::ranges::find_if(made.sum.blocks, &Block::whole);
  Butterfly butterfly = dynamic_cast<const ButterflyOperator&>(*whole->map).butterfly;
  try {
    io::restore(butterfly, made.sum.shape);
  } catch (const Error&) {
    return std::nullopt;
  }
  return butterfly;
}

Matrix<Complex> walked(const Butterfly& butterfly, Operation operation, Index batch, int threads,
                       Index passes) {
  const Side from = input_side(operation);
  Matrix<Complex> input(butterfly.shape[from], 3);
  Matrix<Complex> output(butterfly.shape[opposite(from)], 3);
  Random random(1);
  for (Complex& value : input.values()) value = random.unit();
  std::ranges::fill(output.values(), Complex(7));
  ButterflyWorkspace::create(butterfly, batch, threads, {.passes = passes})
      ->apply(operation, input, output, [] {});
  return output;
}

void expect_same_product(const Butterfly& butterfly, const Matrix<Complex>& made,
                         const Matrix<Complex>& expected) {
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < made.values().size(); ++i) {
    difference += std::norm(made.values()[i] - expected.values()[i]);
    size += std::norm(expected.values()[i]);
  }
  EXPECT_LE(std::sqrt(difference), (butterfly.single ? 2e-5 : 1e-13) * std::sqrt(size));
}

// Bases of equal sizes become the same basis: as copies, or else held once.
void repeat_bases(Wing& wing, bool held_once) {
  for (Index index = 0; index < std::ssize(wing.levels); ++index) {
    Level& level = wing.levels[index];
    std::map<std::pair<Index, Index>, Index32> firsts;
    level.originals.clear();
    for (Index32 basis = 0; basis < level.front.bases() && held_once; ++basis) {
      const std::pair sizes{level.front.rank(basis), level.candidates(basis)};
      level.originals.push_back(firsts.try_emplace(sizes, basis).first->second);
    }
    index_level(level, wing.front_before(index));
    level.sources.resize(level.source_starts.back());
    level.interpolation = Numbers(level.matrix_starts.back(), true);
    for (Index basis = 0; basis < level.front.bases(); ++basis) {
      const auto count = static_cast<Index32>(level.candidates(basis));
      for (Index32 i = 0; i < count; ++i)
        level.sources[level.source_starts[basis] + i] = count - 1 - i;
      for (Index i = 0; i < level.matrix_entries(basis); ++i) {
        level.interpolation.set(level.matrix_starts[basis] + i,
                                static_cast<double>((i + count) % 7 - 3) / 8);
      }
    }
  }
  index_wing(wing);
}

TEST(ApplyWalk, PassesAndBatchesGiveTheSameProduct) {
  Index divided = 0;
  for (std::uint64_t seed = 0; seed < kWalkedSeeds; ++seed) {
    SCOPED_TRACE(seed);
    const std::optional<Butterfly> made = random_butterfly(seed);
    if (!made) continue;
    const Butterfly& butterfly = *made;
    divided += ApplyWalk(butterfly, 1, 1, {.passes = 8}).passes() > 1 ? 1 : 0;
    for (const Operation operation : {Operation::kForward, Operation::kAdjoint}) {
      const Matrix<Complex> expected = walked(butterfly, operation, 1, 1, 1);
      expect_same_product(butterfly, walked(butterfly, operation, 1, 1, 8), expected);
      expect_same_product(butterfly, walked(butterfly, operation, 3, 1, 2), expected);
    }
  }
  EXPECT_GT(divided, 15);
}

TEST(ApplyWalk, BundlesGiveTheSameProductAtAnyThreadCount) {
  Index repeating = 0;
  for (std::uint64_t seed = 0; seed < kWalkedSeeds; ++seed) {
    SCOPED_TRACE(seed);
    std::optional<Butterfly> valid = random_butterfly(seed);
    if (!valid || valid->method == Method::kPerPair) continue;
    Butterfly& copied = *valid;
    Butterfly shared = copied;
    for (const Side side : kSides) {
      repeat_bases(copied.wings[side], false);
      repeat_bases(shared.wings[side], true);
      for (const Level& level : shared.wings[side].levels) {
        repeating += 2 * std::ssize(level.sources) < level.candidate_starts.back() ? 1 : 0;
      }
    }
    for (const Operation operation : {Operation::kForward, Operation::kTranspose}) {
      const Matrix<Complex> made = walked(shared, operation, 2, 1, 2);
      expect_same_product(shared, made, walked(copied, operation, 1, 1, 1));
      EXPECT_TRUE(std::ranges::equal(made.values(), walked(shared, operation, 2, 3, 2).values()));
    }
  }
  EXPECT_GT(repeating, 30);
}

// Rank 256 on all levels of one wing with 2^16 pairs, and no numbers.
TEST(ApplyWalk, HoldsAFractionOfALargeFront) {
  constexpr int kDepth = 16;
  const auto front = [](int far_depth, Index rank) {
    Front made(far_depth, 0, Index{1} << (kDepth - far_depth), false);
    for (Index box = 0; box < made.boxes; ++box) made.starts.push_back(made.starts.back() + rank);
    return made;
  };
  Butterfly butterfly;
  const auto add_level = [&](Side side, int far_depth, Index rank) {
    Level& level = butterfly.wings[side].levels.emplace_back();
    level.front = front(far_depth, rank);
    level.candidate_starts = level.front.starts;
  };
  for (int far_depth = 5; far_depth <= kDepth; ++far_depth) add_level(kColumns, far_depth, 256);
  add_level(kRows, 0, 4);
  const Index whole = butterfly.wings[kColumns].output().size();
  const auto sizes = ApplyWalk(butterfly, 1, 1, {}).buffer_sizes();
  EXPECT_EQ(sizes[0] + sizes[1], whole / 4);
  EXPECT_LE(sizes[2] + sizes[3], whole / 16);
}

}  // namespace
}  // namespace midbf
