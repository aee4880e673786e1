// The dense and the low-rank blocks of a partition, as one operator. There may be a hundred
// thousand, so they share one order of the points, in which each has a range of rows and one of
// columns.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "butterfly/form/numbers.hpp"
#include "operator/operator.hpp"

namespace midbf {

// A matrix is column-major, with all its real parts and then all its imaginary ones.
struct Tile {
  Both<Range> place;
  Numbers entries;  // if it is dense
  // Otherwise it is a sum of two products a b^T, with a factor for each side. The first has the
  // large terms, which need double precision, and the second the small ones. Either may be empty.
  std::array<Both<Numbers>, 2> terms;

  Index rank(const Both<Numbers>& factors) const {
    return factors[kRows].size() / (2 * place[kRows].size());
  }
  Index rank() const { return rank(terms[0]) + rank(terms[1]); }
  Index numbers() const;
  Index bytes() const;
};

// K(order[kRows][i], order[kColumns][j]) is scales[kRows][i] scales[kColumns][j] times the tiles.
struct TileMatrix final : Operator {
  Both<std::vector<std::int32_t>> order;
  Both<std::vector<double>> scales;
  std::vector<Tile> tiles;

  Statistics statistics() const override;
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index batch, int threads) const override;

  Index block_count() const override { return std::ssize(tiles); }
  BlockOutline outline(Index block) const override;
  void block_points(Index block, Side side, std::span<Index> out) const override;
};

}  // namespace midbf
