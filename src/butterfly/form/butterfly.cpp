#include "butterfly/form/butterfly.hpp"

#include <algorithm>
#include <span>

namespace midbf {
namespace {

Index middle_entries(const Middle& middle, Index pair) {
  const Index columns = middle.ports[kColumns].front.boxes;
  const Both<Index> boxes{pair / columns, pair % columns};
  return middle.ports[kRows].front.rank(middle.basis(kRows, boxes)) *
         middle.ports[kColumns].front.rank(middle.basis(kColumns, boxes));
}

}  // namespace

void index_level(Level& level, const Front& before) {
  const Front& front = level.front;
  level.candidate_starts.assign(front.bases() + 1, 0);
  level.source_starts.assign(front.bases() + 1, 0);
  level.matrix_starts.assign(front.bases() + 1, 0);
  for (Index basis = 0; basis < front.bases(); ++basis) {
    const Index candidates = candidate_rows(front, before, basis).size();
    level.candidate_starts[basis + 1] = level.candidate_starts[basis] + candidates;
    const auto place = [&](std::vector<Index>& starts, Index size) {
      const Index original = level.original(basis);
      starts[basis] = original < basis ? starts[original] : starts.back();
      if (original == basis) starts.back() += size;
    };
    place(level.source_starts, candidates);
    place(level.matrix_starts, (level.is_complex ? 2 : 1) * level.matrix_entries(basis));
  }
}

void index_wing(Wing& wing) {
  const Level& leaves = wing.levels.front();
  wing.leaves_in_place = !leaves.is_complex && leaves.front.far_boxes() == 1;
  for (Index box = 0; box < leaves.front.boxes && wing.leaves_in_place; ++box) {
    wing.leaves_in_place = std::ranges::is_sorted(leaves.sources_of(box));
  }
}

void index_middle(Middle& middle, bool single) {
  if (middle.stored) {
    const Index parts = middle.complex_entries ? 2 : 1;
    middle.pair_starts.assign(middle.pairs() + 1, 0);
    for (Index pair = 0; pair < middle.pairs(); ++pair) {
      middle.pair_starts[pair + 1] =
          middle.pair_starts[pair] + parts * middle_entries(middle, pair);
    }
    return;
  }
  for (Port& port : middle.ports) {
    port.plane_starts.assign(port.front.bases() + 1, 0);
    for (Index b = 0; b < port.front.bases(); ++b) {
      port.plane_starts[b + 1] =
          port.plane_starts[b] + plane_stride(port.front.rank(b), single, middle.plane_period);
    }
  }
}

Index bytes_held(const Level& level) {
  return bytes_of(level.front.starts) + bytes_of(level.sources) + level.interpolation.bytes() +
         level.carriers.bytes() + bytes_of(level.factor_columns) + bytes_of(level.shifts) +
         bytes_of(level.originals) + bytes_of(level.candidate_starts) +
         bytes_of(level.source_starts) + bytes_of(level.matrix_starts);
}

Statistics statistics(const Butterfly& butterfly) {
  Statistics result{.phase_rank = butterfly.phase_rank, .single = butterfly.single};
  for (const Wing& wing : butterfly.wings) {
    result.bytes += bytes_of(wing.order) + bytes_of(wing.scales) + bytes_of(wing.input.starts) +
                    wing.factors.bytes();
    for (const Level& level : wing.levels) {
      const Front& front = level.front;
      result.bytes += bytes_held(level);
      for (Index basis = 0; basis < front.bases(); ++basis) {
        result.gemm_flops +=
            (level.is_complex ? 8 : 4) * front.group_size() * level.matrix_entries(basis);
      }
      result.entries += std::ssize(level.factor_columns) * (front.group_size() / front.width) *
                        carriers_per_tile(front, &level == wing.levels.data());
      if (level.interpolation.size() == 0) continue;
      ++result.levels;
      result.largest_rank = std::max(result.largest_rank, front.largest_rank());
    }
  }
  const Middle& middle = butterfly.middle;
  result.bytes += middle.entries.bytes() + bytes_of(middle.pair_starts);
  for (const Port& port : middle.ports) {
    result.depth += port.front.far_depth;
    result.bytes += bytes_of(port.front.starts) + port.centres.bytes() + port.phase.bytes() +
                    port.amplitude.bytes() + bytes_of(port.plane_starts);
  }
  for (Index pair = 0; pair < middle.pairs() && !middle.stored; ++pair) {
    result.entries += middle_entries(middle, pair);
  }
  return result;
}

}  // namespace midbf
