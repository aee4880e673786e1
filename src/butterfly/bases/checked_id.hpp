// Checked IDs: a basis is fitted to a prefix of the far field's net, tried on more of it, and
// refitted with the points that it serves worst until it holds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/function_ref.hpp"
#include "base/random.hpp"
#include "butterfly/bases/far_field.hpp"
#include "butterfly/form/numbers.hpp"
#include "linalg/id.hpp"

namespace midbf {

// A basis holds if the far points of its trial are served nearly as well as the rule asks, on
// average, and none of them much worse. Were every level to serve one point that badly, its line
// would still be within a third of what the check allows.
struct Slack {
  double mean = 1.6;
  double worst = 6;
};

struct FitRule {
  double error = 0;         // root-mean-square, over entries whose typical size is 1
  Index expected_rank = 0;  // sizes the sample
  Index rank_limit = std::numeric_limits<Index>::max();
  // A fit that needs more gives up, and keeps every candidate.
  Index useless_rank = std::numeric_limits<Index>::max();
  Index parts = 1;          // columns of samples for each far point
  double oversampling = 0;  // columns of samples for each unit of rank
  Index folding = 1;        // far points that are folded into each one's worth of columns
  Index checks = 0;         // far points in a trial for each one's worth; a probe has none
  double entry_work = 1;    // what one entry costs, in multiply-adds
  Slack slack{};
  // The kernel has no edges, and all the bases of a far field find the same points hard.
  bool smooth = false;
  bool lean = false;  // real samples go to fit_lean first
  // Where a pilot lists the far points that it had to add, for the benefit of the other bases.
  std::vector<Index>* missed = nullptr;

  Index samples(Index candidates) const;
  // The far points in the fit and in the trial of a basis whose samples are worth `count`.
  Index fitted(Index count) const { return checks > 0 ? folding * count : count; }
  Index tries(Index count) const;
  // The far points that a basis of the expected rank uses.
  Index net_length() const {
    const Index count = ceil_div(samples(expected_rank), parts);
    return fitted(count) + tries(count);
  }
};

// The far points from which a net of this length is chosen: all, since those beside a singularity
// are each unlike their neighbours. A probe makes do with a sample.
std::vector<Index> net_pool(Range range, const FitRule& rule, Index length, Random& random);

// The multiply-adds that take as long as choosing from a pool does.
inline double net_work(Index pool) { return 1500 * static_cast<double>(pool); }

// The kernel, scaled to a typical size of 1, with a row for each near point. A far point has one
// column, or with two parts a real and an imaginary one. The result lasts until the next call, and
// one in parts has finite values in the gaps between its columns.
template <class T>
using Sampler = FunctionRef<View<const T>(Indices near, Indices far)>;

// Far points that may be hard for the points `near` alone, and so join their trial. It is given the
// first samples, which are those at `far` unless they are folded.
template <class T>
using Hints = FunctionRef<std::vector<Index>(Indices near, Indices far, View<const T> samples)>;

template <class T>
Interpolation<T> fit_checked(Sampler<T> sample, Indices candidates, const FarField& far,
                             Hints<T> hints, const FitRule& rule, Random& random);

// The multiply-adds that the real ID of this many candidates takes, beside its samples.
inline double id_work(Index candidates, Index rank, const FitRule& rule) {
  constexpr double kCalls = 3e5;  // allocations and calls to LAPACK
  const Index columns = rule.samples(candidates);
  return kCalls + 4 * static_cast<double>(candidates * columns * rank);
}

// An ID in the form in which a Level holds it.
struct Basis {
  std::vector<Index> order;
  Index rank = 0;
  Numbers matrix;
  double rounding = 0;  // the error that Storage::kCompensated has added
  bool is_complex = false;
};

enum class Storage : std::uint8_t {
  kDouble,
  kSingle,
  kCompensated,  // single, by way of round_to_single; for shared bases only
};

template <class T>
Numbers to_numbers(View<const T> matrix, bool single);

template <class List>
std::vector<Index> pick(Indices values, const List& positions) {
  std::vector<Index> picked;
  picked.reserve(positions.size());
  for (const Index position : positions) picked.push_back(values[position]);
  return picked;
}

}  // namespace midbf
