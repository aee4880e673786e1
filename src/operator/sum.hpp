// A factorization is a sum of blocks.
#pragma once

#include <memory>
#include <vector>

#include "operator/operator.hpp"

namespace midbf {

// An operator on some rows and columns, whose product is added into the result.
struct Block {
  std::shared_ptr<const Operator> map;
  bool whole = true;                  // it has all rows and columns, and lists none
  Both<std::vector<Index>> points{};  // otherwise the caller's index of each, in rising order
};

struct Sum final : Operator {
  Both<Index> shape{};
  std::vector<Block> blocks;

  Index size(const Block& block, Side side) const {
    return block.whole ? shape[side] : std::ssize(block.points[side]);
  }

  // Amounts are added up, and depths and ranks are the largest of any block.
  Statistics statistics() const override;
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index batch, int threads) const override;
};

}  // namespace midbf
