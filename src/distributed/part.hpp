// One rank's part of a butterfly: both wings under its own boxes of the switch level, and the
// middle factor between its row boxes and all column boxes.
#pragma once

#include "butterfly/build/build.hpp"
#include "distributed/route.hpp"

namespace midbf::distributed {

// What a rank needs beside its factors to work with the others.
struct Division {
  Both<Partition> boxes;
  Both<Route> routes;

  Index bytes() const { return routes[kRows].bytes() + routes[kColumns].bytes(); }
};

struct Part {
  Butterfly butterfly;  // its wings take their points in tree order
  Division division;
};

// `indices` is the caller's partition of each side.
Part build_part(Team& team, const Build& build, const Both<Partition>& indices);

}  // namespace midbf::distributed
