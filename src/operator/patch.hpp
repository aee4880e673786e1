// A patch is a block that holds the difference between K and the rest, where that is in a few
// lines.
#pragma once

#include <optional>

#include "operator/measurement.hpp"
#include "operator/sum.hpp"

namespace midbf {

// Lines of one side that hold a check's failure between them.
struct Flaw {
  Side side = kRows;
  std::vector<Index> lines;
};

// The fewest lines without which the mean error would be within `aim`, and no line suspicious. None
// if that takes more than `most`.
std::optional<Flaw> locate_flaw(const Measurement& measured, double aim, double tolerance,
                                Index most);

// The largest entries of the difference in those lines: enough to bring each within `aim`. It costs
// an apply for each line. None if the entries turn out to be too many. `memory` grows by the patch.
std::optional<Block> fit_patch(const Kernel& kernel, FastProduct fast, const Measurement& measured,
                               const Flaw& flaw, double aim, Reservation& memory, Context& context);

}  // namespace midbf
