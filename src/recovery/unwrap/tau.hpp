// The paper's threshold tau: a step of at least so many turns is taken for a jump.
#pragma once

namespace midbf {

// The largest for which its lemmas promise that rows and columns agree.
inline constexpr double kTau = 1.0 / 4;
inline constexpr double kThirdOrderTau = 1.0 / 16;

// What it adds to a tau that finds too many jumps.
inline constexpr double kTauStep = 1.0 / 40;

}  // namespace midbf
