#include "butterfly/bases/carriers.hpp"

#include <algorithm>
#include <vector>

#include "kernel/values.hpp"
#include "linalg/blas.hpp"
#include "simd/waves.hpp"

namespace midbf {
namespace {

// Carriers are stored where that takes less memory than the factors do, or where a point has too
// few of them to fill a vector.
bool stores_carriers(Index far_boxes, bool first_level, Index phase_rank, bool single) {
  const Index waves = first_level ? far_boxes : far_boxes / 2;
  return waves < simd::kLanes<double> || far_boxes <= phase_rank / (single ? 1 : 2);
}

// One column for each tile and component, and one row for each of the tile's waves.
Matrix<double> tile_shifts(const SortedForm& form, Side far, const Front& front, bool first_level) {
  const Index waves = carriers_per_tile(front, first_level);
  const Index rank = form.rank();
  Matrix<double> shifts(waves, front.far_boxes() / front.width * rank);
  for (Index box = 0; box < front.far_boxes(); box += first_level ? 1 : 2) {
    const auto centre = form.centre(far, front.far_depth, box);
    const auto parent =
        first_level ? form.centre(far, 0, 0) : form.centre(far, front.far_depth - 1, box / 2);
    const Index wave = box % front.width / (first_level ? 1 : 2);
    for (Index q = 0; q < rank; ++q)
      shifts(wave, box / front.width * rank + q) = centre[q] - parent[q];
  }
  return shifts;
}

void store_carriers(const SortedForm& form, const Supplies& supplies, Side side,
                    const Matrix<double>& shifts, Indices candidates, Level& level) {
  const Front& front = level.front;
  const Index waves = shifts.rows();
  const Index tiles = front.group_size() / front.width;
  const Index count = 2 * waves * tiles * std::ssize(candidates);
  const bool single = supplies.goal.single_arithmetic();
  supplies.memory.add((single ? 4.0 : 8.0) * count, "the butterfly's carriers");
  level.carriers = Numbers(count, single, Unset{});
  supplies.context.for_each(front.bases(), [&](Index basis) {
    const Index first = level.candidate_starts[basis];
    const Matrix<double> factors = select_columns(
        form.factors(side).view(), candidates.subspan(first, level.candidates(basis)));
    Matrix<double> turns(waves, factors.columns());
    Matrix<Complex> values(waves, factors.columns());
    Index at = 2 * waves * tiles * first;
    for (Index tile = basis / front.boxes * tiles; tile < (basis / front.boxes + 1) * tiles;
         ++tile) {
      gemm<double>(Op::kNone, shifts.view().column_range(tile * form.rank(), form.rank()),
                   Op::kNone, factors, turns);
      exponentiate(turns, values);
      for (Index j = 0; j < values.columns(); ++j, at += 2 * waves) {
        for (Index i = 0; i < waves; ++i) {
          level.carriers.set(at + i, values(i, j).real());
          level.carriers.set(at + waves + i, values(i, j).imag());
        }
      }
    }
  });
}

}  // namespace

void attach_carriers(const SortedForm& form, const Supplies& supplies, Side side, bool first_level,
                     Indices candidates, Level& level) {
  if (level.front.width == 1) return;
  const Matrix<double> shifts = tile_shifts(form, opposite(side), level.front, first_level);
  if (stores_carriers(level.front.far_boxes(), first_level, form.rank(),
                      supplies.goal.single_arithmetic())) {
    store_carriers(form, supplies, side, shifts, candidates, level);
    return;
  }
  supplies.memory.add(4.0 * candidates.size() + shifts.bytes(), "the butterfly's carriers");
  level.factor_columns.assign(candidates.begin(), candidates.end());
  level.shifts.assign(shifts.values().begin(), shifts.values().end());
}

void keep_carrier_factors(const SortedForm& form, const Supplies& supplies, Side side, Wing& wing) {
  const Matrix<double>& factors = form.factors(side);
  std::vector<Index32> column_of(factors.columns(), -1);
  std::vector<Index> kept;
  for (Level& level : wing.levels) {
    for (Index32& point : level.factor_columns) {
      if (column_of[point] < 0) {
        column_of[point] = static_cast<Index32>(kept.size());
        kept.push_back(point);
      }
      point = column_of[point];
    }
  }
  supplies.memory.add(8.0 * factors.rows() * kept.size(), "the butterfly's carriers");
  wing.factors = select_columns(factors.view(), kept);
}

Cost carriers_cost(const SortedForm& form, const Goal& goal, const LevelSize& level) {
  Cost cost;
  if (level.far_boxes == 1) return cost;
  const bool single = goal.single_arithmetic();
  const auto rank = static_cast<double>(form.rank());
  const auto shifts = static_cast<double>(level.first ? level.far_boxes : level.far_boxes / 2);
  const double waves = level.candidates * shifts;
  if (stores_carriers(level.far_boxes, level.first, form.rank(), single)) {
    cost.bytes = 2 * goal.real_bytes() * waves;
    return cost;
  }
  cost.per_batch[Count::kWave] = waves * goal.real_bytes() / sizeof(double);
  cost.per_batch[Count::kWaveFactor] = rank * cost.per_batch[Count::kWave];
  cost.bytes = sizeof(double) * rank * shifts + sizeof(Index32) * level.groups * level.candidates;
  // Later candidates are among those of the first level that needs factors.
  if (level.first || stores_carriers(level.far_boxes / 2, level.second, form.rank(), single)) {
    cost.bytes += sizeof(double) * rank * level.candidates;
  }
  return cost;
}

}  // namespace midbf
