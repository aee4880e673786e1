// The way of a vector's values between the ranks that the caller gave them to and the ranks that
// have their boxes.
#pragma once

#include <vector>

#include "base/vectors.hpp"
#include "butterfly/form/butterfly.hpp"
#include "distributed/partition.hpp"
#include "distributed/team.hpp"

namespace midbf::distributed {

// The rows of a rank's vector, listed by the rank at their other end. Both ends list the rows that
// they have in common in the same order.
struct Manifest {
  std::vector<Index32> rows;
  Partition peers;
};

struct Route {
  Manifest caller;  // of the caller's part; it leaves out masked points
  Manifest wing;    // of the points under the rank's boxes, in tree order

  Index bytes() const { return bytes_of(caller.rows) + bytes_of(wing.rows); }
};

// `order` has the caller's index of each position in the tree. It needs no communication.
Route plan_route(Indices order, const Partition& positions, const Partition& indices, int rank);

// Sends the rows `from` of `input` to the rows `to` of the other ranks' `output`, by way of two
// arrays that are large enough for either.
void send_rows(Team& team, const Manifest& from, Inputs input, const Manifest& to, Outputs output,
               Both<Buffer<Complex>>& staging);

}  // namespace midbf::distributed
