// Dense and low-rank blocks, in the least precision that their error allows.
#include <algorithm>
#include <utility>

#include "butterfly/bases/checked_id.hpp"
#include "kernel/tolerance.hpp"
#include "partition/cross.hpp"
#include "partition/fits.hpp"

namespace midbf {
namespace {

// Whether numbers of this squared norm may be held in single precision. Each factor of a product
// adds a relative error of 2.5e-8.
bool rounds_within(double squares, double allowed) {
  constexpr double kSquaredRounding = 2 * 2.5e-8 * 2.5e-8;
  return kSquaredRounding * squares <= allowed;
}

void store_terms(const Terms& terms, double rounding, Tile& tile) {
  const Index rank = terms[kRows].columns();
  Index large = rank;
  for (double small = 0; large > 0; --large) {
    small += squared_norm(terms[kColumns].view().column_range(large - 1, 1));
    if (!rounds_within(small, rounding)) break;
  }
  for (const Side side : kSides) {
    tile.terms[0][side] = to_numbers<Complex>(terms[side].view().column_range(0, large), false);
    tile.terms[1][side] =
        to_numbers<Complex>(terms[side].view().column_range(large, rank - large), true);
  }
}

}  // namespace

std::optional<Tile> fit_tile(const Tracts& tracts, const Verdict& verdict, double allowed,
                             bool double_only, OnCaller on_caller) {
  const Tract& tract = verdict.tract;
  const auto [rows, columns] = tracts.shape(tract);
  const Index break_even = rows * columns / (rows + columns);
  const double rounding = double_only ? 0 : kTileRounding * allowed;
  Tile tile{{tracts.range(tract, kRows), tracts.range(tract, kColumns)}, {}, {}};

  if (verdict.fate == Fate::kLowRank) {
    // Cross approximation overshoots, and the sample has seen less than it will.
    std::optional<Terms> terms = fit_cross(tracts, tract, kTileCross * allowed,
                                           2 * std::min(kMostTerms, break_even), on_caller);
    if (!terms) return std::nullopt;
    store_terms(recompress(std::move(*terms), kTileTruncation * allowed), rounding, tile);
    return tile;
  }
  const Matrix<Complex> block =
      tracts.read(tract, kColumns, all_indices(columns), all_indices(rows), on_caller);
  if (!tracts.is_near(tract)) {
    Elimination found = eliminate(block, kTileCross * allowed, break_even);
    if (found.rest <= kTileCross * allowed) {
      store_terms(recompress(std::move(found.terms), kTileTruncation * allowed), rounding, tile);
      return tile;
    }
    // Its parts would compress little better, unless some of them vanish.
    const bool has_zeros = std::ranges::count(block.values(), Complex{}) > 0;
    if (has_zeros && !tracts.parts(tract).empty()) return std::nullopt;
  }
  const bool single = !double_only && rounds_within(squared_norm(block.view()), allowed);
  tile.entries = to_numbers<Complex>(block, single);
  return tile;
}

}  // namespace midbf
