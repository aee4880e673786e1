// A linear map that can be applied: a butterfly, a sparse matrix, or a sum of such blocks. It is
// all that the check, the C layer and MPI know of a factorization.
#pragma once

#include <memory>
#include <span>

#include "base/function_ref.hpp"
#include "base/vectors.hpp"

namespace midbf {

// Past this, more vectors in a batch gain nothing.
inline constexpr Index kLargestBatch = 16;

// midbf_statistic describes each.
struct Statistics {
  Index bytes = 0;
  Index depth = 0;
  Index levels = 0;
  Index largest_rank = 0;
  Index phase_rank = 0;
  bool single = false;
  Index gemm_flops = 0;
  Index entries = 0;
};

// As midbf_block_type numbers them.
enum class BlockType : int { kButterfly, kLowRank, kDense, kPatch };

// What users may read back of one block.
struct BlockOutline {
  BlockType type = BlockType::kButterfly;
  Index rank = 0;  // of a low-rank block, or the largest of a butterfly's bases
  Both<Index> shape{};
};

// The memory for applying one operator, which must outlive it.
class Workspace {
 public:
  virtual ~Workspace() = default;

  // Sets each column of `output` from that of `input`, however many there are, and calls `pause`
  // now and then. A real output takes the real part. Within one process it does not allocate.
  virtual void apply(Operation operation, Inputs input, Outputs output,
                     FunctionRef<void()> pause) = 0;
  virtual Index batch() const = 0;  // the vectors that it works on together
};

class Operator {
 public:
  virtual ~Operator() = default;

  virtual Statistics statistics() const = 0;
  // `batch` is from 1 to kLargestBatch.
  virtual std::unique_ptr<Workspace> workspace(Index batch, int threads) const = 0;
  virtual Index workspace_bytes(Index batch, int threads) const = 0;

  // The blocks that it is made of, for users to count and draw.
  virtual Index block_count() const = 0;
  virtual BlockOutline outline(Index block) const = 0;
  // The block's rows or columns, as many as its outline says, in any order.
  virtual void block_points(Index block, Side side, std::span<Index> out) const = 0;
};

}  // namespace midbf
