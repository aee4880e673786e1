// The user's settings. midbf.h documents each; enumerations have the values given there.
#pragma once

#include <cstdint>
#include <functional>

#include "base/types.hpp"

namespace midbf {

enum class Stage : int { kPlan, kRecovery, kLayout, kBuild, kCheck };
inline constexpr int kStageCount = 5;

enum class Method : int { kAuto, kShared, kPerPair, kDirect, kDense };
enum class Check : int { kAuto, kComplete, kSampled };
enum class Unwrapping : int { kChained, kTree, kThirdOrder };
enum class Sampling : int { kSpread, kMockChebyshev };

// What the user is told. midbf.h describes each.
struct Progress {
  Stage stage = Stage::kPlan;
  double fraction = 0;  // of the stage
  double overall = 0;   // of the whole call
  double forecast = 0;  // in direct sums
};

// A number that is 0 is left to the library.
struct Options {
  double tolerance = 1e-6;
  Index threads = 0;
  std::uint64_t seed = 0;
  Index memory_limit = 0;
  std::function<bool(const Progress&)> progress;  // false cancels
  bool keep_inexact = false;
  Index batch = 1;
  Index applies = 0;
  Check check = Check::kAuto;
  Method method = Method::kAuto;
  bool double_only = false;
  bool real = false;
  bool single_results = false;

  Unwrapping unwrapping = Unwrapping::kChained;
  double jump_threshold = 0;     // tau
  Index phase_rank = 0;          // r
  Index phase_oversampling = 0;  // q
  Index basis_rank = 0;          // k
  bool adaptive_rank = true;
  Index basis_oversampling = 0;  // t
  Sampling sampling = Sampling::kSpread;
  Index leaf_size = 0;  // n0
};

}  // namespace midbf
