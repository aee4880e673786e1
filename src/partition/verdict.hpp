// What a tract should become, from a small sample. A fit that then fails has the tract cut after
// all, so a verdict decides the cost and never the accuracy.
#pragma once

#include <cstdint>

#include "partition/tracts.hpp"

namespace midbf {

enum class Fate : std::uint8_t {
  kWhole,      // so small that all its entries are read
  kLowRank,    // or zero
  kButterfly,  // it oscillates, and seems to have one smooth phase
  kCut,        // it is near a singularity, has an edge, or its parts cost less
  kSpeckled,   // to be cut as well, though that will not give it one phase
};

struct Verdict {
  Tract tract;
  Fate fate = Fate::kCut;
  Index rank = 0;          // of the sample
  double size = 0;         // of a typical entry, scaled
  bool last_hope = false;  // if this butterfly fails, its parts will not give any
};

// The most terms that a low-rank block is meant to have. A butterfly is then smaller, and so are
// the block's parts.
inline constexpr Index kMostTerms = 96;

// `error` is what an entry may have, as a root mean square.
Verdict judge_tract(const Tracts& tracts, const Tract& tract, double error, OnCaller on_caller);

}  // namespace midbf
