// Makes a factorization that was read from untrusted bytes safe to apply.
#pragma once

#include "butterfly/form/butterfly.hpp"
#include "operator/sparse.hpp"
#include "partition/tiles.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::io {

// No front has more than 2 to this power of boxes, or of far boxes.
inline constexpr int kDeepestFront = 40;

// These check every size and index that the apply relies on. `shape` is that of the sum for a
// place, and that of the block for its operator.
void check_settings(const Factorization& factorization);
void check_place(const Block& block, const Both<Index>& shape);
void check_sparse(const SparseMatrix& sparse, const Both<Index>& shape);
void check_tiles(const TileMatrix& matrix, const Both<Index>& shape);
// It also fills in the derived members.
void restore(Butterfly& butterfly, const Both<Index>& shape);

}  // namespace midbf::io
