// The far points that shared bases are fitted to. Points far from their box's centre are rare, and
// yet they decide the rank: just outside its samples, a basis's error grows steeply.
#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "butterfly/bases/far_map.hpp"
#include "butterfly/bases/sorted_form.hpp"
#include "linalg/blas.hpp"

namespace midbf {

Signature SortedForm::offset_place(Side side, int depth, Index point) const {
  Signature place = sides_[side].places[point];
  const Signature& centre =
      sides_[side].centre_places[(Index{1} << depth) + tree(side).box_at(depth, point)];
  for (std::size_t q = 0; q < place.size(); ++q) place[q] -= centre[q];
  return place;
}

float SortedForm::radius(Side side, int depth, Index point) const {
  return squared_distance(offset_place(side, depth, point), {});
}

// Points drawn by their leverage.
void SortedForm::add_unusual(std::vector<Index>& points, Index count, Side side, Range range,
                             Random& random) const {
  const auto sums = std::span(sides_[side].leverages).subspan(range.first, range.size() + 1);
  for (const Index i : random.weighted(count, sums)) points.push_back(range.first + i);
}

// From each of `count` stretches of the points, the one that is farthest from its box's centre.
std::vector<Index> SortedForm::outermost(Side side, int depth, Indices points, Index count) const {
  const Index size = std::ssize(points);
  std::vector<Index> chosen(std::min(count, size));
  for (Index k = 0, first = 0; k < std::ssize(chosen); ++k) {
    const Index last = (k + 1) * size / std::ssize(chosen);
    chosen[k] = std::ranges::max(points.subspan(first, last - first), {},
                                 [&](Index point) { return radius(side, depth, point); });
    first = last;
  }
  return chosen;
}

// The outermost point of each of at least `count` cells of the range, and of 16 in every box, which
// include its corners. Cells are equal in space, so sparse regions count as much as dense ones.
std::vector<Index> SortedForm::cover(Side side, int depth, Range range, Index count) const {
  const BoxTree& boxes = tree(side);
  const auto cells_at = [&](int cell_depth) {
    return Range{boxes.box_at(cell_depth, range.first),
                 boxes.box_at(cell_depth, range.last - 1) + 1};
  };
  int cell_depth = depth + 4;
  while (cell_depth <= boxes.depth() && cells_at(cell_depth).size() < count) ++cell_depth;
  if (cell_depth > boxes.depth()) return every_point(range);
  std::vector<Index> chosen;
  const Range cells = cells_at(cell_depth);
  for (Index c = cells.first; c < cells.last; ++c) {
    const Range cell = boxes.box(cell_depth, c);
    float largest = -1;
    if (cell.size() > 0) chosen.push_back(cell.first);
    const Signature centre =
        sides_[side].centre_places[(Index{1} << depth) + (c >> (cell_depth - depth))];
    for (Index point = cell.first; point < cell.last; ++point) {
      const float own = squared_distance(sides_[side].places[point], centre);
      if (own > largest) std::tie(largest, chosen.back()) = std::pair(own, point);
    }
  }
  return chosen;
}

// For random pairs of points in a near box, the far point at which their residual phases differ
// most. Boxes look in different directions, so no one notion of outermost serves them all.
std::vector<Index> SortedForm::extremes(Side far, int depth, int near_depth, Indices pool,
                                        Index directions, Random& random) const {
  const BoxTree& near = tree(opposite(far));
  if (pool.empty() || near.size() == 0) return {};
  Matrix<double> steps(rank(), directions);
  for (Index d = 0; d < directions; ++d) {
    const Index point = random.below(near.size());
    const Range box = near.box(near_depth, near.box_at(near_depth, point));
    std::ranges::transform(factors(opposite(far)).column(point),
                           factors(opposite(far)).column(box.first + random.below(box.size())),
                           steps.column(d).begin(), std::minus());
  }
  constexpr Index kBlock = 256;
  std::vector<double> largest(directions, -1);
  std::vector<Index> best(directions, pool.front());
  Matrix<double> room(rank(), kBlock, Unset{});
  Matrix<double> turns(directions, kBlock);
  for (Index first = 0; first < std::ssize(pool); first += kBlock) {
    context_.poll();
    const Indices points = pool.subspan(first, std::min(kBlock, std::ssize(pool) - first));
    const View<double> block = room.view().column_range(0, std::ssize(points));
    offsets(far, depth, points, block);
    gemm<double>(Op::kTranspose, steps, Op::kNone, block,
                 turns.view().column_range(0, std::ssize(points)));
    for (Index j = 0; j < std::ssize(points); ++j) {
      for (Index d = 0; d < directions; ++d) {
        if (std::abs(turns(d, j)) <= largest[d]) continue;
        largest[d] = std::abs(turns(d, j));
        best[d] = points[j];
      }
    }
  }
  std::ranges::sort(best);
  best.erase(std::unique(best.begin(), best.end()), best.end());
  return best;
}

FarField SortedForm::survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                            Random random) const {
  FarField field{.depth = depth, .range = range};
  if (range.size() == 0) return field;
  const Index count = rule.samples(rule.expected_rank) / 2;
  const auto draw = [&](Index size) {
    std::vector<Index> points;
    add_random(points, size, range, random);
    return points;
  };
  // A fit that is not checked is only a probe, and need not find the very outermost.
  if (rule.checks == 0) {
    field.hard = outermost(far, depth, draw(6 * count), 2 * count / 3);
    return field;
  }
  constexpr Index kMostDirections = 128;
  const Index size = std::clamp<Index>(4 * count, 256, 4096);
  const Index boxes =
      tree(far).box_at(depth, range.last - 1) - tree(far).box_at(depth, range.first) + 1;
  const std::vector<Index>& outer = field.cover = cover(far, depth, range, 4 * size);
  field.hard = extremes(far, depth, near_depth, outer, std::min(count, kMostDirections), random);
  field.drawn = draw(std::max<Index>(6 * rule.checks * count, 1024));
  field.corners = outermost(far, depth, outer, 4 * boxes);
  std::vector<Index> rare = outermost(far, depth, outer, size);
  add_unusual(rare, std::ssize(rare), far, range, random);
  field.rare = pick(rare, random.distinct(std::ssize(field.drawn), std::ssize(rare)));
  add_unusual(field.hard, std::min(2 * rank(), count), far, range, random);

  // Where a stretch holds whole boxes its outermost point is a corner, so random ones are added.
  std::vector<Index> pool = outermost(far, depth, outer, size);
  if (size < range.size()) add_random(pool, size / 2, range, random);
  std::vector<Signature> places;
  for (const Index point : pool) {
    Signature& place = places.emplace_back(offset_place(far, depth, point));
    // Distances count for more the farther out they are. Opposite offsets give conjugate waves,
    // which are the same to a real basis.
    const float stretch = std::copysign(std::sqrt(squared_distance(place, {})), place.front());
    for (float& component : place) component *= stretch;
  }
  field.spread = pick(pool, farthest_first(places, rule.folding * count));
  field.mapped = worth_mapping(field, rank(), near_depth, rule.expected_rank);

  constexpr int kWorthATable = 5;  // the depth of 32 bases
  if (near_depth < kWorthATable) return field;
  std::vector<Index> all;
  for (const auto* list : {&field.spread, &field.hard, &field.drawn, &field.rare}) {
    all.insert(all.end(), list->begin(), list->end());
  }
  Matrix<double> table(rank(), std::ssize(all), Unset{});
  offsets(far, depth, all, table);
  field.offsets = {all, std::move(table)};
  return field;
}

}  // namespace midbf
