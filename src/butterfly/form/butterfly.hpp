// The factorization K ~ U^L ... U^h S V^h ... V^L of Chen, Zhang, Ho and Yang, as data.
//
// Each side has a wing of levels (the U or the V factors), and the middle is S. A direct sum and a
// dense matrix are the case of one level of identity bases on each side.
//
// With shared bases, weights are held divided by the carrier exp(2 pi i c . v) of their far box,
// whose centre c lies midway between those of its children. Going down to either child is then a
// multiplication by one wave or by its conjugate.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/matrix.hpp"
#include "base/options.hpp"
#include "butterfly/form/front.hpp"
#include "butterfly/form/numbers.hpp"
#include "operator/operator.hpp"

namespace midbf {

using Index32 = std::int32_t;

struct Level {
  Front front;  // of its output

  // For each basis, the first one that has the same sources and matrix. It is empty if all differ.
  std::vector<Index32> originals;
  // For each original in turn: its candidates' rows in the front before, skeleton first.
  std::vector<Index32> sources;
  // For each original: the column-major matrix from redundant to skeleton rows. A complex one has
  // all its real columns and then all its imaginary ones.
  Numbers interpolation;
  bool is_complex = false;  // only per-pair bases can be

  // Carriers are stored, for each basis tile by tile, or else computed from each candidate's column
  // in Wing::factors and each tile's shifts. A shift is the centre of a far box at the first level,
  // and later the step from a parent's centre to its first child's.
  Numbers carriers;
  std::vector<Index32> factor_columns;
  Buffer<double> shifts;

  // Derived: where each basis begins among all candidates, in `sources` and in `interpolation`.
  // Each list ends with the total.
  std::vector<Index> candidate_starts;
  std::vector<Index> source_starts;
  std::vector<Index> matrix_starts;

  Index original(Index basis) const { return originals.empty() ? basis : originals[basis]; }

  Index candidates(Index basis) const {
    return candidate_starts[basis + 1] - candidate_starts[basis];
  }
  std::span<const Index32> sources_of(Index basis) const {
    return std::span(sources).subspan(source_starts[basis], candidates(basis));
  }
  // Counting a complex one once.
  Index matrix_entries(Index basis) const {
    return front.rank(basis) * (candidates(basis) - front.rank(basis));
  }
};

// The waves that one candidate needs for one tile.
inline Index carriers_per_tile(const Front& front, bool first_level) {
  return first_level && front.width > 1 ? front.width : front.width / 2;
}

struct Wing {
  std::vector<Index32> order;  // the user's index of each point, leaf by leaf
  Buffer<Complex> scales;      // in that order
  Front input;                 // one row for each point
  Matrix<double> factors;
  std::vector<Level> levels;  // from the leaves up

  // Derived: the leaves have real bases, meet one far box, and hold their points skeleton first. So
  // a basis can work on the points' weights where they lie.
  bool leaves_in_place = false;

  const Front& front_before(Index level) const {
    return level == 0 ? input : levels[level - 1].front;
  }
  const Front& output() const { return front_before(std::ssize(levels)); }
};

// One side of the middle factor.
struct Port {
  Front front;
  Index first_box = 0;  // the number of box 0 among the other side's far boxes

  // For computed entries: the centre of each box, and for each basis its skeleton's factors. They
  // lie plane by plane, each padded to plane_stride. Phase factors are relative to the centre. A
  // complex amplitude has four sets of planes: real, imaginary, real, and minus imaginary.
  Matrix<double> centres;
  Numbers phase;
  Numbers amplitude;

  std::vector<Index> plane_starts;  // derived: the running sum of the bases' plane strides
};

// Whole vectors, which are cache lines. A multiple of `period` of them gets one more, so that the
// planes do not crowd into a few cache sets.
inline constexpr Index kPlanePeriod = 8;
constexpr Index plane_stride(Index rank, bool single, Index period = kPlanePeriod) {
  const Index lanes = tile_width(single) / 2;
  const Index lines = ceil_div(rank, lanes);
  return lanes * (lines > 0 && lines % period == 0 ? lines + 1 : lines);
}

struct Middle {
  Both<Port> ports;
  bool stored = false;
  Index amplitude_rank = 0;
  bool complex_amplitude = false;
  Index plane_period = kPlanePeriod;

  // If stored: for each row box and within it each column box, a matrix as in a Level.
  Numbers entries;
  bool complex_entries = true;
  std::vector<Index> pair_starts;  // derived

  Index amplitude_planes() const { return amplitude_rank * (complex_amplitude ? 4 : 1); }
  Index pairs() const { return ports[kRows].front.boxes * ports[kColumns].front.boxes; }
  // The basis that a side uses in the pair of these boxes.
  Index basis(Side side, const Both<Index>& boxes) const {
    const Side far = opposite(side);
    return ports[side].front.basis(ports[far].first_box + boxes[far], boxes[side]);
  }
};

struct Butterfly {
  Both<Index> shape{};
  Method method = Method::kDense;
  bool single = false;      // the precision of the arithmetic
  bool exact_waves = true;  // see simd::Waves
  Index phase_rank = 0;
  Both<Wing> wings;
  Middle middle;
};

// Fills in the derived members.
void index_level(Level& level, const Front& before);
void index_wing(Wing& wing);
void index_middle(Middle& middle, bool single);

Index bytes_held(const Level& level);
Statistics statistics(const Butterfly& butterfly);

}  // namespace midbf
