// The numbers that midbf_statistic and midbf_block_type name.
#pragma once

#include <array>

#include "guard.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::capi {

inline Index statistic_of(const Factorization& f, midbf_statistic statistic) {
  const Statistics counts = f.sum.statistics();
  // In the order of midbf_statistic.
  const std::array<Index, MIDBF_STATISTIC_ENTRIES + 1> values{
      counts.bytes,      f.sum.workspace_bytes(1, f.threads),
      f.threads,         counts.depth,
      counts.levels,     counts.largest_rank,
      counts.phase_rank, counts.single ? 32 : 64,
      counts.gemm_flops, counts.entries};
  return values[in_range(statistic, 0, std::ssize(values) - 1, "statistic")];
}

inline Index blocks_of_type(const Inventory& blocks, midbf_block_type type) {
  const auto wanted = static_cast<BlockType>(in_range(type, 0, MIDBF_BLOCK_TYPE_PATCH, "type"));
  Index count = 0;
  for (Index b = 0; b < blocks.size(); ++b) count += blocks.outline(b).type == wanted ? 1 : 0;
  return count;
}

}  // namespace midbf::capi
