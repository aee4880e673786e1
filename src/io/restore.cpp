#include "io/restore.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <vector>

#include "base/error.hpp"
#include "geometry/points.hpp"

namespace midbf::io {
namespace {

constexpr Index kLargestSavedRank = Index{1} << 16;

void expect_valid(bool condition, const char* what) {
  if (condition) return;
  fail(Status::kFormat, "the saved data has a good checksum but invalid ", what,
       "; libmidbf did not write it, so factorize and save again");
}

// A product of counts. It must be beyond any memory to fail, and a few such cannot overflow.
template <class... Counts>
Index bounded_product(Counts... counts) {
  const double product = (static_cast<double>(counts) * ...);
  expect_valid(product < 0x1p48, "sizes");
  return static_cast<Index>(product);
}

// Whether the numbers are `count` many, of exactly that precision.
bool holds(const Numbers& numbers, Index count, bool single) {
  return numbers.size() == count && (count == 0 || numbers.single() == single);
}

// Whether Numbers::read can give `count` numbers in the precision of the arithmetic.
bool readable(const Numbers& numbers, Index count, bool single) {
  return holds(numbers, count, true) || holds(numbers, count, single);
}

bool all_below(const auto& indices, Index limit) {
  return std::ranges::all_of(indices, [&](Index i) { return i >= 0 && i < limit; });
}

// It sorts, because the limit may be far above what the file's size justifies.
bool distinct_below(std::vector<Index32> indices, Index limit) {
  std::ranges::sort(indices);
  return all_below(indices, limit) && std::ranges::adjacent_find(indices) == indices.end();
}

bool is_permutation(std::span<const Index32> indices, std::vector<bool>& seen) {
  seen.assign(indices.size(), false);
  for (const Index i : indices) {
    if (i < 0 || i >= std::ssize(indices) || seen[i]) return false;
    seen[i] = true;
  }
  return true;
}

void restore_front(Front& front, bool single) {
  expect_valid(front.group_depth <= front.far_depth && front.far_depth <= kDeepestFront, "depths");
  expect_valid(std::has_single_bit(static_cast<std::uint64_t>(front.boxes)) &&
                   bounded_product(front.groups(), front.boxes) + 1 == std::ssize(front.starts),
               "numbers of boxes");
  expect_valid(front.starts[0] == 0 && std::ranges::is_sorted(front.starts), "ranks");
  bounded_product(front.group_size(), std::max(front.starts.back(), front.bases()));
  front.width = std::min(front.group_size(), tile_width(single));
}

// Each level halves the boxes and doubles the far boxes, unless the root stays the only one. It
// shares no more than the level before.
void check_nesting(const Front& front, const Front& before, bool first_level, bool complex_bases) {
  const bool follows =
      front.far_depth == before.far_depth + 1 || front.far_depth + before.far_depth == 0;
  expect_valid(
      first_level ? front.boxes == before.boxes : 2 * front.boxes == before.boxes && follows,
      "nesting of levels");
  expect_valid(front.group_depth >= before.group_depth &&
                   (front.width > 1 ? !complex_bases : before.width == 1),
               "sharing of bases");
}

void check_originals(const Level& level, const Front& before) {
  const Front& front = level.front;
  if (level.originals.empty()) return;
  expect_valid(std::ssize(level.originals) == front.bases(), "copies of bases");
  for (Index basis = 0; basis < front.bases(); ++basis) {
    const Index original = level.originals[basis];
    expect_valid(original >= 0 && original <= basis && level.originals[original] == original &&
                     front.rank(original) == front.rank(basis) &&
                     candidate_rows(front, before, original).size() ==
                         candidate_rows(front, before, basis).size(),
                 "copies of bases");
  }
}

void restore_bases(Level& level, const Front& before, const Butterfly& butterfly) {
  const Front& front = level.front;
  Index largest = 0;
  for (Index basis = 0; basis < front.bases(); ++basis) {
    const Index candidates = candidate_rows(front, before, basis).size();
    expect_valid(front.rank(basis) <= candidates, "ranks");
    largest = std::max(largest, candidates);
  }
  bounded_product(largest, std::max(front.bases(), front.starts.back()));
  check_originals(level, before);
  index_level(level, before);

  expect_valid(std::ssize(level.sources) == level.source_starts.back(), "skeletons");
  std::vector<bool> seen;
  for (Index basis = 0; basis < front.bases(); ++basis) {
    expect_valid(level.original(basis) < basis || is_permutation(level.sources_of(basis), seen),
                 "skeletons");
  }
  expect_valid(readable(level.interpolation, level.matrix_starts.back(), butterfly.single),
               "interpolation matrices");
}

void check_carriers(const Level& level, bool first_level, const Wing& wing,
                    const Butterfly& butterfly) {
  const Front& front = level.front;
  const Index waves = carriers_per_tile(front, first_level);
  const Index candidates = level.candidate_starts.back();
  if (level.factor_columns.empty()) {
    const Index count = bounded_product(2 * waves, front.group_size() / front.width, candidates);
    expect_valid(holds(level.carriers, count, butterfly.single), "carriers");
    return;
  }
  const Index shifts =
      bounded_product(waves, front.far_boxes() / front.width, butterfly.phase_rank);
  expect_valid(waves >= simd::kLanes<double> && std::ssize(level.shifts) == shifts &&
                   level.carriers.size() == 0,
               "carriers");
  expect_valid(wing.factors.rows() == butterfly.phase_rank &&
                   std::ssize(level.factor_columns) == candidates &&
                   all_below(level.factor_columns, wing.factors.columns()),
               "phase factors");
}

void restore_wing(Wing& wing, Index size, const Butterfly& butterfly) {
  expect_valid(distinct_below(wing.order, size) && wing.scales.size() == wing.order.size(),
               "points");
  restore_front(wing.input, butterfly.single);
  expect_valid(wing.input.far_depth == 0 && wing.input.starts.back() == std::ssize(wing.order) &&
                   !wing.levels.empty(),
               "leaves");
  for (Index index = 0; index < std::ssize(wing.levels); ++index) {
    Level& level = wing.levels[index];
    restore_front(level.front, butterfly.single);
    check_nesting(level.front, wing.front_before(index), index == 0, level.is_complex);
    restore_bases(level, wing.front_before(index), butterfly);
    check_carriers(level, index == 0, wing, butterfly);
  }
  index_wing(wing);
}

void restore_entries(Middle& middle, bool single) {
  const Front& rows = middle.ports[kRows].front;
  const Front& columns = middle.ports[kColumns].front;
  bounded_product(rows.group_size(), rows.starts.back(), columns.largest_rank());
  const std::vector<Index> saved = std::move(middle.pair_starts);
  expect_valid(std::ssize(saved) == middle.pairs() + 1, "middle entries");
  index_middle(middle, single);
  expect_valid(saved == middle.pair_starts && readable(middle.entries, saved.back(), single),
               "middle entries");
}

void restore_factors(Middle& middle, Index phase_rank, bool single) {
  expect_valid(middle.pair_starts.empty() && middle.entries.size() == 0, "middle entries");
  index_middle(middle, single);
  const bool single_phase =
      single && (middle.ports[kRows].phase.single() || middle.ports[kColumns].phase.single());
  for (const Port& port : middle.ports) {
    const Index slots = port.plane_starts.back();
    expect_valid(
        port.centres.rows() == phase_rank && port.centres.columns() == port.front.boxes &&
            holds(port.phase, bounded_product(slots, phase_rank), single_phase) &&
            holds(port.amplitude, bounded_product(slots, middle.amplitude_planes()), single),
        "middle factors");
  }
}

bool is_method(Method method) { return method > Method::kAuto && method <= Method::kDense; }

}  // namespace

void check_settings(const Factorization& factorization) {
  expect_valid(is_method(factorization.method) && factorization.check > Check::kAuto &&
                   factorization.check <= Check::kSampled &&
                   std::ranges::max(factorization.sum.shape) <= kMaxPoints,
               "settings");
  for (const Side side : kSides) {
    const std::vector<Index>& grid = factorization.grids[side];
    expect_valid(std::ssize(grid) <= kMaxDimension && all_below(grid, kMaxPoints + 1) &&
                     (grid.empty() ||
                      site_count(grid) == static_cast<double>(factorization.sum.shape[side])),
                 "shapes of grids");
  }
}

void check_place(const Block& block, const Both<Index>& shape) {
  for (const Side side : kSides) {
    const std::vector<Index>& points = block.points[side];
    expect_valid(all_below(points, block.whole ? 0 : shape[side]) &&
                     std::ranges::adjacent_find(points, std::greater_equal()) == points.end(),
                 "places of blocks");
  }
}

void check_sparse(const SparseMatrix& sparse, const Both<Index>& shape) {
  for (const Side side : kSides) {
    expect_valid(sparse.places[side].size() == sparse.values.size() &&
                     all_below(sparse.places[side], shape[side]),
                 "sparse entries");
  }
}

void check_tiles(const TileMatrix& matrix, const Both<Index>& shape) {
  for (const Side side : kSides) {
    expect_valid(std::ssize(matrix.order[side]) == shape[side] &&
                     std::ssize(matrix.scales[side]) == shape[side] &&
                     distinct_below(matrix.order[side], shape[side]),
                 "points of tiles");
  }
  for (const Tile& tile : matrix.tiles) {
    for (const Side side : kSides) {
      expect_valid(tile.place[side].size() > 0 && tile.place[side].last <= shape[side],
                   "places of tiles");
    }
    const Index dense = 2 * tile.place[kRows].size() * tile.place[kColumns].size();
    expect_valid(tile.entries.size() == 0 || tile.entries.size() == dense, "entries of tiles");
    for (const Both<Numbers>& factors : tile.terms) {
      for (const Side side : kSides) {
        expect_valid(
            factors[side].size() == bounded_product(2, tile.place[side].size(), tile.rank(factors)),
            "terms of tiles");
      }
    }
  }
}

void restore(Butterfly& butterfly, const Both<Index>& shape) {
  Middle& middle = butterfly.middle;
  expect_valid(is_method(butterfly.method) && butterfly.shape == shape &&
                   std::max(butterfly.phase_rank, middle.amplitude_rank) <= kLargestSavedRank,
               "settings");
  for (const Side side : kSides) {
    restore_wing(butterfly.wings[side], butterfly.shape[side], butterfly);
    middle.ports[side].front = butterfly.wings[side].output();
  }
  for (const Side side : kSides) {
    expect_valid(middle.ports[side].front.far_boxes() == middle.ports[opposite(side)].front.boxes,
                 "switch level");
  }
  if (middle.stored) {
    restore_entries(middle, butterfly.single);
  } else {
    restore_factors(middle, butterfly.phase_rank, butterfly.single);
  }
}

}  // namespace midbf::io
