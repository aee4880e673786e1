// The one exchange of the build: a rank's part of the middle factor needs the skeletons that all
// column boxes have against its own row boxes.
#pragma once

#include "butterfly/build/build.hpp"
#include "distributed/partition.hpp"
#include "distributed/team.hpp"

namespace midbf::distributed {

// `own` has the skeletons of this rank's column boxes. In the result, bases that serve only other
// ranks' row boxes are empty, and tiles are one box wide, so that none reaches into another rank.
Skeletons exchange_skeletons(Team& team, const Skeletons& own, const Both<Partition>& boxes,
                             Budget& budget);

}  // namespace midbf::distributed
