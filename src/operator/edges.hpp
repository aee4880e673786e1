// Whether a few lines of K show an edge or an outlier: the sign that no sample can vouch for it.
#pragma once

#include <optional>
#include <vector>

#include "base/context.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// A plain edge is a step of a few percent. A faint one may be as small as the tolerance; looking
// for those can raise a false alarm.
enum class EdgeSize : bool { kPlain, kFaint };

// The row and column of an entry near one, if any is seen. It looks along the lines `leads`, and
// along some random ones. A singularity where the two point sets meet does not count, nor does a
// jump that divides the points of one side into pieces.
std::optional<Both<Index>> find_edge(const Kernel& kernel, const Both<std::vector<Index>>& leads,
                                     EdgeSize least, Random random, Context& context);

// The points that have a factor of the form all but to themselves, if both sides have some. That is
// how recovery takes in an odd entry that it happens to read.
Both<std::vector<Index>> lone_points(const LowRankForm& form);

}  // namespace midbf
