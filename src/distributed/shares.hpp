// The blocks of a partition are many, so each rank builds and holds some of them whole.
#pragma once

#include "distributed/blocks.hpp"

namespace midbf::distributed {

// The sum of all ranks' shares, on the callers' `parts` of the vectors. Every rank gathers the
// whole input, and sends the others their parts of its product.
std::shared_ptr<const Operator> joined_shares(std::vector<Block> share, Both<Partition> parts,
                                              const CurrentTeam& current, Reservation& memory);

}  // namespace midbf::distributed
