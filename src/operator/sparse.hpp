// A matrix given by a list of its entries, as a patch is.
#pragma once

#include <cstdint>

#include "operator/operator.hpp"

namespace midbf {

struct SparseMatrix final : Operator {
  Both<Buffer<std::int32_t>> places;  // the row and the column of each value
  Buffer<Complex> values;

  Statistics statistics() const override;
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index /*batch*/, int /*threads*/) const override { return 0; }

  // It is one patch, on the rows and columns that have an entry.
  Index block_count() const override { return 1; }
  BlockOutline outline(Index block) const override;
  void block_points(Index block, Side side, std::span<Index> out) const override;
};

}  // namespace midbf
