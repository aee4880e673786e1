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
  bool real = false;  // it is the real part of their sum

  Index size(const Block& block, Side side) const {
    return block.whole ? shape[side] : std::ssize(block.points[side]);
  }

  // Amounts are added up, and depths and ranks are the largest of any block.
  Statistics statistics() const override;
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index batch, int threads) const override;

  // Its blocks' blocks, in the caller's indices. Each call goes through all of `blocks`.
  Index block_count() const override;
  BlockOutline outline(Index block) const override;
  void block_points(Index block, Side side, std::span<Index> out) const override;
};

// The same for whoever asks about many blocks. The sum must outlive it, and stay as it is.
class Inventory {
 public:
  explicit Inventory(const Sum& sum);

  Index size() const { return starts_.back(); }
  BlockOutline outline(Index block) const;
  void points(Index block, Side side, std::span<Index> out) const;

 private:
  Index holder(Index block) const;

  std::span<const Block> blocks_;
  std::vector<Index> starts_{0};  // the number of each one's first block, and then the total
};

}  // namespace midbf
