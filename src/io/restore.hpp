// Makes a butterfly that was read from untrusted bytes safe to apply.
#pragma once

#include "butterfly/form/butterfly.hpp"

namespace midbf::io {

// No front has more than 2 to this power of boxes, or of far boxes.
inline constexpr int kDeepestFront = 40;

// Checks every size and index that the apply relies on, and fills in the derived members.
void restore(Butterfly& butterfly);

}  // namespace midbf::io
