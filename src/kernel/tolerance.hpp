// The one place that divides the tolerance. Independent errors add as squares.
//
//     tolerance --margin--> aim --+--> the form --> its fits
//                                 +--> the butterfly --> each level's bases
//                                 +--> or else the blocks of a partition, each by itself
#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.hpp"

namespace midbf {

// ---- The contract

// A line that is weaker than this share of the typical one is measured against that share.
inline constexpr double kWeakestLine = 1e-2;
// In tolerances. A spike is promised 10, and the worst line that a check reads may not be the
// worst.
inline constexpr double kAllowedSpike = 6;
// A line that a complete check puts below a third of the promise is within it.
inline constexpr double kSuspiciousLine = 3;

// No apply in double precision is more accurate than the first, and no sum of up to a million terms
// is less accurate than the second.
inline constexpr double kRoundingFloor = 3e-15;
inline constexpr double kRoundingBound = 100 * kRoundingFloor;
// Results in single precision are rounded by 3e-8, once for each block that adds to them. The
// margin of the aim has room for a hundred such blocks at this tolerance.
inline constexpr double kLeastSingleTolerance = 5e-7;
// Values that are off by more than this share are wrong, and not merely noisy.
inline constexpr double kMostNoise = 0.05;

// What the mean error may be, if a single random input is to stay within the tolerance. At an
// effective rank of 1, |K f|^2 is exponentially distributed. The constant term allows for the
// error's own variation, since it often lies in a dozen directions.
inline double aim_of(double tolerance, double effective_rank) {
  return tolerance / (1.35 + 16 / std::pow(effective_rank, 1.3));
}

// ---- Between the form and the butterfly

// Of the aim. A form's worst line can be fifty times its mean error. Where lines are cheap, room
// for that costs less than a second build; a black box's lines are not.
constexpr double form_share(bool cheap_lines) { return cheap_lines ? 1.0 / 8 : 1.0 / 4; }
// Of the aim for Re K, what K itself gets. Half of the error's square falls on the real part, which
// has the share `real_share` of the kernel's square: a half too, wherever it oscillates.
inline double complex_share(double real_share) { return std::sqrt(std::min(2 * real_share, 1.0)); }
// A form that takes more of the aim than this is worth improving.
inline constexpr double kLargestFormShare = 0.5;
// Recovery by itself aims at this share of the tolerance, because its error is only an estimate.
inline constexpr double kRecoveryShare = 0.5;

// What the form leaves to the butterfly. Bases far better than their form would gain nothing.
inline double butterfly_error(double aim, double form_error) {
  const double rest = std::sqrt(std::max(aim * aim - form_error * form_error, 0.0));
  return std::max({rest, kLargestFormShare * form_error, kRoundingFloor});
}

// ---- Within the butterfly

// The errors of the levels add like independent ones. Each is enlarged by the levels before it, and
// is larger on the far points that a basis has not seen: together about twofold.
inline double level_error(double butterfly_error, Index levels) {
  return 0.45 * butterfly_error / std::sqrt(std::max<Index>(levels, 1));
}

// ---- Between the blocks of a partition

// The squared error of a block, where entries have a size of 1. A digit costs each block about as
// much as it has rows and columns, so `share` goes with their number.
inline double block_squares(double error, double entries, double share) {
  constexpr double kMargin = 0.8;  // tiles use all that they are given, and the check is noisy
  return kMargin * kMargin * error * error * entries * share;
}
// Of those squares, within a tile. Cross approximation gets little, since it only estimates its
// error, and the terms that it takes too many are dropped again.
inline constexpr double kTileCross = 0.1;
inline constexpr double kTileTruncation = 0.8;
inline constexpr double kTileRounding = 0.1;

// ---- After a failed check

// How far a step tightens after it has missed by the factor `excess`: by twice that, because its
// error follows its goal only roughly, but not without bound after one bad line.
inline double tightening(double excess) { return std::min(2 * excess, 30.0); }

// ---- Within the form

// For each of two fits, the phase's and the amplitude's.
inline constexpr double kFitShare = 0.7;
// Of a fit's share, for each of its two steps, sampling and truncation. It is below 0.7 because
// the error of sampling is only an estimate.
inline constexpr double kStepShare = 0.6;
// What those two leave to each side, where a fit on a sample is extended to all points.
inline constexpr double kExtensionShare = 0.35;
// For what is left out without a fit: a magnitude that hardly varies, a tiny imaginary part, or the
// error of a phase that the amplitude's fit must not see. Its square hardly counts.
inline constexpr double kMinorShare = 0.2;
// A fit's worst row or column may be this many times as wrong as the average may.
inline constexpr double kWorstFittedLine = 10;

}  // namespace midbf
