#include "distributed/balance.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

namespace midbf::distributed {
namespace {

std::vector<double> box_sizes(const BoxTree& tree, int depth) {
  std::vector<double> sizes(Index{1} << depth);
  for (Index b = 0; b < std::ssize(sizes); ++b) sizes[b] = tree.box(depth, b).size();
  return sizes;
}

// Each item goes to the rank in whose equal share its middle lies.
Partition divide(const std::vector<double>& weights, int ranks) {
  const double total = std::max(std::reduce(weights.begin(), weights.end()), 1.0);
  std::vector<Index> sizes(ranks);
  double before = 0;
  for (const double weight : weights) {
    ++sizes[std::min<Index>(ranks - 1, (before + weight / 2) / total * ranks)];
    before += weight;
  }
  return Partition::of_sizes(sizes);
}

bool divides_evenly(const BoxTree& tree, int depth, int ranks) {
  constexpr double kLargestShare = 1.15;  // of the mean
  depth = std::min(depth, tree.depth());
  const std::vector<double> sizes = box_sizes(tree, depth);
  const Partition boxes = divide(sizes, ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    const double points =
        std::reduce(sizes.begin() + boxes[rank].first, sizes.begin() + boxes[rank].last);
    if (points * ranks > kLargestShare * tree.size()) return false;
  }
  return true;
}

int floor_log2(Index value) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(value | 1))) - 1;
}

void add_up_pairs(std::vector<double>& values) {
  for (std::size_t i = 0; 2 * i < values.size(); ++i) values[i] = values[2 * i] + values[2 * i + 1];
  values.resize(values.size() / 2);
}

}  // namespace

int least_switch_depth(const Family& family, int ranks, const Options& options) {
  constexpr int kSpareLevels = 4;
  // A transform at Nyquist sampling has its switch level about halfway down each tree.
  int deepest = std::min(floor_log2(ranks) + kSpareLevels,
                         (family.tree(kRows).depth() + family.tree(kColumns).depth()) / 4 + 1);
  for (const Side side : kSides) {
    if (options.leaf_size == 0) break;
    deepest = std::min(deepest, floor_log2(family.tree(side).size() / options.leaf_size));
  }
  int depth = 0;
  while (depth < deepest && !(divides_evenly(family.tree(kRows), depth, ranks) &&
                              divides_evenly(family.tree(kColumns), depth, ranks))) {
    ++depth;
  }
  return depth;
}

Partition divide_boxes(const Family& family, const Layout& layout, Side side, int ranks) {
  const std::vector<LevelLayout>& levels = layout.wings[side];
  std::vector<double> candidates = box_sizes(family.tree(side), levels.front().depth);
  std::vector<double> work(candidates.size());
  for (const LevelLayout& level : levels) {
    if (&level != levels.data()) {
      add_up_pairs(candidates);
      add_up_pairs(work);
    }
    // Each candidate has to be moved, and each redundant one also interpolated.
    constexpr double kMove = 4;
    for (std::size_t b = 0; b < work.size(); ++b) {
      const auto rank = static_cast<double>(level.rank(static_cast<Index>(candidates[b])));
      work[b] +=
          std::ldexp(kMove * candidates[b] + rank * (candidates[b] - rank), level.group_depth);
      candidates[b] = rank;
    }
  }
  return divide(work, ranks);
}

}  // namespace midbf::distributed
