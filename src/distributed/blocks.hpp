// The blocks of a factorization as one rank holds them. They act on the caller's parts of the
// vectors, and all ranks apply them together.
#pragma once

#include <memory>

#include "distributed/part.hpp"
#include "operator/sum.hpp"

namespace midbf::distributed {

// The team of the collective call that is under way.
struct CurrentTeam {
  Team* team = nullptr;
};

// Values go to their boxes, through the serial apply, and back to the caller.
std::shared_ptr<const Operator> part_operator(Part part, const CurrentTeam& current);

// Every rank keeps all of a small block, gathers its input, and takes its own part of the product.
// `own` is the caller's part of each side.
Block replicated(Block block, const Both<Range>& own, const CurrentTeam& current);

}  // namespace midbf::distributed
