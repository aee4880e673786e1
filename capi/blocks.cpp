// The blocks that a factorization is made of.
#include <algorithm>

#include "handles.hpp"
#include "statistic.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

const Inventory& inventory_of(const midbf_factorization* factorization) {
  return given(factorization, "factorization").blocks;
}

BlockOutline checked_outline(const Inventory& blocks, Index block) {
  require(block >= 0 && block < blocks.size(), "`block` is ", block, ", but the factorization has ",
          blocks.size(), " blocks, numbered from 0");
  return blocks.outline(block);
}

}  // namespace

midbf_status midbf_factorization_get_block_count(const midbf_factorization* factorization,
                                                 int64_t* count) {
  return guard(__func__, [&] { given(count, "count") = inventory_of(factorization).size(); });
}

midbf_status midbf_factorization_get_block_count_by_type(const midbf_factorization* factorization,
                                                         midbf_block_type type, int64_t* count) {
  return guard(__func__,
               [&] { given(count, "count") = blocks_of_type(inventory_of(factorization), type); });
}

midbf_status midbf_factorization_get_block(const midbf_factorization* factorization, int64_t block,
                                           midbf_block_type* type, int64_t* rank, int64_t* rows,
                                           int64_t* columns) {
  return guard(__func__, [&] {
    const BlockOutline outline = checked_outline(inventory_of(factorization), block);
    given(type, "type") = static_cast<midbf_block_type>(outline.type);
    given(rank, "rank") = outline.rank;
    given(rows, "rows") = outline.shape[kRows];
    given(columns, "columns") = outline.shape[kColumns];
  });
}

midbf_status midbf_factorization_get_block_indices(const midbf_factorization* factorization,
                                                   int64_t block, midbf_side side, int64_t count,
                                                   int64_t* indices) {
  return guard(__func__, [&] {
    const Inventory& blocks = inventory_of(factorization);
    require_equal(count, checked_outline(blocks, block).shape[side_of(side)], "count");
    const std::span<Index> out = array(indices, count, "indices");
    blocks.points(block, side_of(side), out);
    std::ranges::sort(out);
  });
}
