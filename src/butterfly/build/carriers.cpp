#include "butterfly/build/carriers.hpp"

#include <algorithm>
#include <vector>

#include "butterfly/bases/sorted_form.hpp"
#include "kernel/values.hpp"
#include "linalg/blas.hpp"

namespace midbf {
namespace {

// One column for each tile and component, and one row for each of the tile's waves.
Matrix<double> tile_shifts(const SortedForm& family, Side far, const Front& front,
                           bool first_level) {
  const Index waves = carriers_per_tile(front, first_level);
  const Index rank = family.rank();
  Matrix<double> shifts(waves, front.far_boxes() / front.width * rank);
  for (Index box = 0; box < front.far_boxes(); box += first_level ? 1 : 2) {
    const auto centre = family.centre(far, front.far_depth, box);
    const auto parent =
        first_level ? family.centre(far, 0, 0) : family.centre(far, front.far_depth - 1, box / 2);
    const Index wave = box % front.width / (first_level ? 1 : 2);
    for (Index q = 0; q < rank; ++q)
      shifts(wave, box / front.width * rank + q) = centre[q] - parent[q];
  }
  return shifts;
}

void store_carriers(const Build& build, Side side, const Matrix<double>& shifts, Indices candidates,
                    Level& level) {
  const SortedForm& family = *build.family.phase();
  const Front& front = level.front;
  const Index waves = shifts.rows();
  const Index tiles = front.group_size() / front.width;
  const Index count = 2 * waves * tiles * std::ssize(candidates);
  const bool single = build.layout.goal.single_arithmetic();
  build.memory.add((single ? 4.0 : 8.0) * count, "the butterfly's carriers");
  level.carriers = Numbers(count, single, Unset{});
  build.context.for_each(front.bases(), [&](Index basis) {
    const Index first = level.candidate_starts[basis];
    const Matrix<double> factors = select_columns(
        family.factors(side).view(), candidates.subspan(first, level.candidates(basis)));
    Matrix<double> turns(waves, factors.columns());
    Matrix<Complex> values(waves, factors.columns());
    Index at = 2 * waves * tiles * first;
    for (Index tile = basis / front.boxes * tiles; tile < (basis / front.boxes + 1) * tiles;
         ++tile) {
      gemm<double>(Op::kNone, shifts.view().column_range(tile * family.rank(), family.rank()),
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

void attach_carriers(const Build& build, Side side, bool first_level, Indices candidates,
                     Level& level) {
  if (level.front.width == 1) return;
  const SortedForm& family = *build.family.phase();
  const Matrix<double> shifts = tile_shifts(family, opposite(side), level.front, first_level);
  if (stores_carriers(level.front.far_boxes(), family.rank(),
                      build.layout.goal.single_arithmetic())) {
    store_carriers(build, side, shifts, candidates, level);
    return;
  }
  build.memory.add(4.0 * candidates.size() + shifts.bytes(), "the butterfly's carriers");
  level.factor_columns.assign(candidates.begin(), candidates.end());
  level.shifts.assign(shifts.values().begin(), shifts.values().end());
}

void keep_factors(const Build& build, Side side, Wing& wing) {
  const Matrix<double>& factors = build.family.phase()->factors(side);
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
  build.memory.add(8.0 * factors.rows() * kept.size(), "the butterfly's carriers");
  wing.factors = select_columns(factors.view(), kept);
}

}  // namespace midbf
