// Which boxes of the switch level each rank gets.
#pragma once

#include "butterfly/layout/layout.hpp"
#include "distributed/partition.hpp"

namespace midbf::distributed {

// The least depth at which both trees have boxes enough to divide evenly among the ranks. A small
// problem leaves ranks idle rather than take a much deeper butterfly than it needs.
int least_switch_depth(const Family& family, int ranks, const Options& options);

// Runs of boxes with nearly equal work under them.
Partition divide_boxes(const Family& family, const Layout& layout, Side side, int ranks);

}  // namespace midbf::distributed
