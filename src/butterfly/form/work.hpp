// Work as counts of a few kinds of operation, and the time that each kind takes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace midbf {

enum class Count : std::uint8_t {
  // In the apply. Arithmetic in single precision counts half.
  kMultiplyAdd,   // in a full SIMD vector
  kWave,          // a cosine and a sine
  kWaveFactor,    // a term of its phase or amplitude
  kThinEntry,     // a matrix entry that meets less than a vector of weights
  kStreamedByte,  // of the factorization, read from memory
  kFrontByte,     // written to a front and read back
  kRow,           // of a tile, moved from one front to the next
  kStart,         // on a tile, or on a pair of the middle
  kPortWeight,    // one weight, moved to or from a pair of the middle
  // In the build. For an ID of rank k on c candidates, a sample is one of k c.
  kSurveyedPoint,  // of the far side, at each level with bases
  kSharedFit,      // starting on a shared basis
  kPairFit,        // starting on the basis of a pair
  kSample,         // computed from the phase's factors
  kSampleFactor,   // the same, for each factor
  kElimination,    // a real sample, for each candidate that it is eliminated against
  kUserEntry,      // from a callback with a few elementary functions in it
  kFreshByte,      // of the factorization, touched for the first time
  // Between processes.
  kSentByte,  // packed, sent and unpacked
};
inline constexpr std::size_t kCounts = static_cast<std::size_t>(Count::kSentByte) + 1;

struct Weight {
  std::string_view name;
  double time;  // in units of 20 ps: about a multiply-add with AVX-512, as elsewhere
};
extern const std::array<Weight, kCounts> kWeights;

struct Work {
  std::array<double, kCounts> counts{};

  double& operator[](Count count) { return counts[static_cast<std::size_t>(count)]; }
  double operator[](Count count) const { return counts[static_cast<std::size_t>(count)]; }
  void add(const Work& other, double times = 1);
  double time() const;  // as in a Weight
};

// Of reading so many entries from the user's callback.
double direct_sum_time(double entries);

// What a part of a butterfly costs.
struct Cost {
  Work per_vector;
  Work per_batch;  // done once for all vectors that are applied together
  Work build;
  double bytes = 0;            // held by the factorization
  double fitting_bytes = 0;    // the most that the build holds beside them
  double front_bytes = 0;      // of the largest front, for one vector
  double workspace_bytes = 0;  // of a whole butterfly, likewise

  Cost& operator+=(const Cost& other);
};

}  // namespace midbf
