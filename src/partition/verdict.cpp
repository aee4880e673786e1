#include "partition/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/magnitude.hpp"
#include "butterfly/bases/checked_id.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/id.hpp"

namespace midbf {
namespace {

// A cross approximation would read most of a smaller tract anyway.
constexpr double kWholeEntries = 100 * 100;
// Most tracts show their rank in the first sample, and the second is a third above kMostTerms.
constexpr std::array<Index, 2> kSampleSides{48, 128};
// For each unit of its phase's rank, a butterfly holds about as much as this many terms do.
constexpr Index kTermsForEachPhase = 8;
// With fewer points on a side, recovery and probes outweigh what it saves. They cost about as much
// as eight units of rank to start with.
constexpr Index kPointsForEachPhase = 48;
// Halving both boxes doubles the bytes for each point, and pays if it halves the phase's rank.
constexpr Index kMostPhaseRank = 48;
// A phase that is close to a singularity mostly has a form once its boxes are this deep.
constexpr int kLastHope = 3;

// The rim, and one point from each of equal stretches of the box.
std::vector<Index> sample_points(std::vector<Index> points, Index size, Index count,
                                 Random& random) {
  if (size <= count) return all_indices(size);
  add_stratified(points, count - std::ssize(points), size, random);
  return points;
}

// Whether some entry is zero, though its row and its column are not.
bool has_cut_off(const Matrix<Complex>& sample) {
  std::vector<bool> live(sample.rows());
  for (Index k = 0; k < sample.size(); ++k) {
    if (magnitude(sample.data()[k]) > kWeakestLine) live[k % sample.rows()] = true;
  }
  for (Index j = 0; j < sample.columns(); ++j) {
    if (largest_magnitude(sample.column(j)) <= kWeakestLine) continue;
    for (Index i = 0; i < sample.rows(); ++i) {
      if (live[i] && sample(i, j) == 0.0) return true;
    }
  }
  return false;
}

// With one smooth phase the sizes of the entries are smooth. A step gives them a few large singular
// values and many small ones, and two phases make them look like noise.
Fate fate_by_sizes(const Matrix<Complex>& sample, double size) {
  constexpr double kRoughly = 0.1;
  constexpr double kClosely = 1e-3;
  Matrix<double> sizes(sample.rows(), sample.columns(), Unset{});
  std::ranges::transform(sample.values(), sizes.data(),
                         [&](Complex z) { return std::abs(z) / size; });
  const Index low = std::min(sizes.rows(), sizes.columns()) / 4;
  if (row_id<double>(sizes, {kRoughly}).rank() > low) return Fate::kSpeckled;
  return row_id<double>(sizes, {kClosely}).rank() > low ? Fate::kCut : Fate::kButterfly;
}

// It is unknown from entries, and where the phase may have arrived wrapped.
std::optional<Index> phase_rank(const Tracts& tracts, const Tract& tract,
                                const Both<std::vector<Index>>& points, double error,
                                OnCaller on_caller) {
  if (!tracts.kernel().access().phase) return std::nullopt;
  Matrix<double> turns(std::ssize(points[kRows]), std::ssize(points[kColumns]), Unset{});
  on_caller([&] {
    tracts.kernel().phases(pick(tracts.members(tract, kRows), points[kRows]),
                           pick(tracts.members(tract, kColumns), points[kColumns]), turns);
  });
  const auto [lowest, highest] = std::ranges::minmax(turns.values());
  if (highest - lowest <= 1) return std::nullopt;
  const double rounding = kRoundingBound * std::max(highest, -lowest);
  const double allowed = std::max(form_share(true) * error / kTwoPi, rounding);
  return row_id<double>(turns, {allowed}).rank();
}

}  // namespace

Verdict judge_tract(const Tracts& tracts, const Tract& tract, double error, OnCaller on_caller) {
  Verdict verdict{tract};
  const bool can_cut = !tracts.parts(tract).empty();
  if (can_cut && tracts.is_near(tract)) return verdict;
  if (!can_cut || tracts.entries(tract) <= kWholeEntries) return {tract, Fate::kWhole};

  const Both<Index> shape = tracts.shape(tract);
  const Both<std::vector<Index>> rims{tracts.rim(tract, kRows), tracts.rim(tract, kColumns)};
  Random random = tracts.random(tract);
  Both<std::vector<Index>> points;
  Matrix<Complex> sample;
  for (const Index count : kSampleSides) {
    for (const Side side : kSides)
      points[side] = sample_points(rims[side], shape[side], count, random);
    sample = tracts.read(tract, kColumns, points[kColumns], points[kRows], on_caller);
    if (has_cut_off(sample)) return verdict;
    verdict.size = typical_size(sample);
    verdict.rank = row_id<Complex>(sample, {error}).rank();
    if (4 * verdict.rank <= 3 * count) break;
  }
  const bool saves = verdict.rank <= kMostTerms && verdict.rank * (shape[kRows] + shape[kColumns]) <
                                                       shape[kRows] * shape[kColumns];
  if (saves) verdict.fate = Fate::kLowRank;
  if (4 * verdict.rank <= 3 * kSampleSides.front()) return verdict;

  const std::optional<Index> phases =
      phase_rank(tracts, tract, points, error / verdict.size, on_caller);
  const Index guess = phases.value_or(kMostPhaseRank);
  const Index least = kPointsForEachPhase * (guess + 8);
  const bool pays = guess <= kMostPhaseRank && std::ranges::min(shape) >= least &&
                    (!saves || verdict.rank > kTermsForEachPhase * guess);
  if (saves && !pays) return verdict;
  const Fate by_sizes = fate_by_sizes(sample, verdict.size);
  if (by_sizes == Fate::kButterfly ? pays : !saves) verdict.fate = by_sizes;
  verdict.last_hope =
      verdict.fate == Fate::kButterfly &&
      (std::ranges::min(shape) < 2 * least || std::ranges::max(tract.depth) >= kLastHope);
  return verdict;
}

}  // namespace midbf
