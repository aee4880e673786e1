// The ranks that a butterfly of a given depth would have, from a few trial IDs.
#pragma once

#include <map>
#include <vector>

#include "butterfly/layout/layout.hpp"

namespace midbf {

// A quick probe tries a large rank once, and can be a tenth off.
enum class Effort : bool { kQuick, kCareful };

// By the depth of the boxes: the levels against the whole far side, which serve every L.
using RootLevels = std::map<int, LevelLayout>;

// The levels that one side could have in a butterfly of this depth, from the deepest up. The list
// ends where the far tree does, or where ranks grow past all use.
std::vector<LevelLayout> probe_levels(const Family& family, Side side, int depth, const Goal& goal,
                                      Effort effort, RootLevels& root_levels,
                                      const Context& context, OnCaller on_caller);

}  // namespace midbf
