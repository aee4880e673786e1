// The ID of a real block from few more entries than determine it. Nearly all the time of a per-pair
// build goes into entries, and most blocks are plain. So the fit begins with hardly more far points
// than its rank, the trial only asks whether the block is plain, and its points then join the fit.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "butterfly/bases/checked_id.hpp"

namespace midbf {

// A net of far points on a line, as positions in `places`, of which there are at least two. It
// begins with both ends, and no prefix has the holes that cuts and random points would leave.
std::vector<Index> lean_net(std::span<const double> places, Index length, Random& random);

// Nothing if the block is not plain, or if the net is too short. `leads` then gets the far points
// that a longer trial should include.
std::optional<Interpolation<double>> fit_lean(Sampler<double> sample, Indices candidates,
                                              const FarField& far, Hints<double> hints,
                                              const FitRule& rule, std::vector<Index>& leads);

}  // namespace midbf
