// Each rank has its own copy of the problem, and takes the same decisions from it. These checks
// turn copies that differ into an error, before they can turn into a wrong result.
#pragma once

#include "butterfly/layout/layout.hpp"
#include "distributed/team.hpp"
#include "kernel/kernel.hpp"

namespace midbf::distributed {

// All but the threads, the memory limit and the progress callback.
void require_same_options(Team& team, const Options& options);
// The points, the kind of kernel and, where they are cheap, a few entries.
void require_same_kernel(Team& team, const Kernel& kernel);
// What each rank has derived from those.
void require_same_family(Team& team, const Family& family, const Goal& goal);
void require_same_layout(Team& team, const Layout& layout);

}  // namespace midbf::distributed
