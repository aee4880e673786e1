// The pieces within which a form's factors are smooth.
#pragma once

#include "geometry/graph.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Sets factors.pieces, from the factors of neighbouring points. A jump is a cut through the graph
// along which some factor is far steeper than it is elsewhere and than it is right beside the cut.
// It takes one pass over the edges when there is none. `planned` may be null.
void find_pieces(const Points& points, const Graph* planned, Factors& factors, Context& context);

}  // namespace midbf
