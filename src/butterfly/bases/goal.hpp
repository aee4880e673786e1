// What a build aims at, and the number formats that follow from it.
#pragma once

#include <vector>

#include "base/options.hpp"

namespace midbf {

struct Goal {
  double error = 0;  // relative, in the Frobenius norm
  bool double_only = false;
  Method method = Method::kAuto;
  int switch_depth = 0;      // the least, on both sides
  bool distributed = false;  // over processes, which exchange the weights at the switch level
  // What the caller needs after the build, beside the factorization and its workspace.
  double reserved_bytes = 0;

  // After a failed check: try bases on more far points, and fit them to the user's points whose
  // lines were the worst.
  bool thorough = false;
  Both<std::vector<Index>> suspects{};

  // Each number format is used down to a few times its own error, which leaves room for the bases'.
  bool single_arithmetic() const { return !double_only && error >= 4e-5; }
  bool single_storage() const { return !double_only && error >= 4e-7; }
  // Below that, leaves may still be held in single precision if rounding them costs this much.
  // Plain rounding must stay within the allowance for spikes, since the probes see only some boxes.
  double leaf_rounding() const { return !double_only && error >= 1.5e-8 ? error / 4 : 0; }
  bool exact_waves() const { return double_only || error < 3e-7; }

  // Of one weight's real part.
  double real_bytes() const { return single_arithmetic() ? 4 : 8; }
};

}  // namespace midbf
