// A tract as a few terms, from as many of its rows and columns: adaptive cross approximation, by
// batches of lines.
#pragma once

#include <optional>

#include "linalg/low_rank.hpp"
#include "partition/tracts.hpp"

namespace midbf {

// The terms leave a squared norm of about `allowed`. There are none if it would take more than
// `most`, or if the tract's rim shows an edge.
std::optional<Terms> fit_cross(const Tracts& tracts, const Tract& tract, double allowed, Index most,
                               OnCaller on_caller);

}  // namespace midbf
