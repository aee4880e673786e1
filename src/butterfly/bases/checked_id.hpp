// Checked IDs: a basis is fitted to some far points, tried on fresh ones, and refitted with the
// worst of those until it holds.
#pragma once

#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

#include "base/function_ref.hpp"
#include "base/random.hpp"
#include "butterfly/bases/offset_table.hpp"
#include "butterfly/form/numbers.hpp"
#include "linalg/id.hpp"

namespace midbf {

// The far points that a basis must serve, as positions in the far tree.
struct FarField {
  int depth = 0;  // of the far boxes
  Range range;
  std::vector<Index> spread{};  // any first part of these covers the range evenly
  std::vector<Index> hard{};    // rare points: extreme ones, and those that other bases have missed
  std::vector<Index> cover{};   // some from every part of every box, for the pilots
  std::vector<Index> corners{};  // a few of every box, on which every shared basis is tried

  // For shared bases, in random order. Each takes a stretch of them, and so they stay in cache.
  std::vector<Index> drawn{};  // evenly
  std::vector<Index> rare{};   // the outermost points of boxes, and those near singularities

  bool mapped = false;    // each shared basis is also tried on a map of its own; see far_map.hpp
  OffsetTable offsets{};  // of most points above, where many shared bases need them
};

// A basis that is tried on the far field's cover at the end, for the benefit of the others.
struct Pilot {
  Index sweep = 0;            // and on this many random points
  std::vector<Index> missed;  // by any of its fits
  bool holds = true;          // on the sweep too
};

struct FitRule {
  double error = 0;         // relative, and root-mean-square
  Index expected_rank = 0;  // sizes the sample
  Index rank_limit = std::numeric_limits<Index>::max();
  double oversampling = 0;  // independent samples for each unit of rank
  Index folding = 1;        // spread far points for each one sampled
  Index checks = 0;         // fresh far points for each one sampled

  double entry_work = 0;  // what one sample costs, in multiply-adds
  bool piloted = false;   // the bases of a far field are many, and alike
  Pilot* pilot = nullptr;

  Index samples(Index candidates) const;
};

// The columns of samples for each far point.
template <class T>
constexpr Index kParts = std::is_same_v<T, double> ? 2 : 1;

// The kernel, scaled to a typical size of 1, with a row for each near point. A far point has one
// complex column, or a real and an imaginary one. The result lasts until the next call, and
// a real one has finite values in the gaps between its columns.
template <class T>
using Sampler = FunctionRef<View<const T>(Indices near, Indices far)>;

// `watch` lists far points that random ones would miss.
template <class T>
Interpolation<T> fit_checked(Sampler<T> sample, Indices candidates, const FarField& far,
                             Indices watch, const FitRule& rule, Random& random);

// The multiply-adds that the ID of this many candidates takes, beside its samples.
template <class T>
double id_work(Index candidates, Index rank, const FitRule& rule) {
  constexpr double kCalls = 3e5;  // allocations and calls to LAPACK
  const Index columns = rule.samples(candidates);
  return kCalls + 16.0 / (kParts<T> * kParts<T>)*static_cast<double>(candidates * columns * rank);
}

// An ID in the form in which a Level holds it.
struct Basis {
  std::vector<Index> order;
  Index rank = 0;
  Numbers matrix;
  double rounding = 0;  // the error that Storage::kCompensated has added
};

enum class Storage : std::uint8_t {
  kDouble,
  kSingle,
  kCompensated,  // single, by way of round_to_single; for shared bases only
};

template <class T>
Numbers to_numbers(View<const T> matrix, bool single);

void add_random(std::vector<Index>& points, Index count, Range range, Random& random);
std::vector<Index> every_point(Range range);

template <class List>
std::vector<Index> pick(Indices values, const List& positions) {
  std::vector<Index> picked;
  picked.reserve(positions.size());
  for (const Index position : positions) picked.push_back(values[position]);
  return picked;
}

}  // namespace midbf
