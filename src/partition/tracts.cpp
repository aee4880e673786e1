#include "partition/tracts.hpp"

#include <algorithm>

#include "base/magnitude.hpp"
#include "butterfly/bases/checked_id.hpp"
#include "butterfly/bases/line_sizes.hpp"
#include "geometry/box_bounds.hpp"
#include "geometry/outermost.hpp"
#include "linalg/id.hpp"

namespace midbf {

Tracts::Tracts(const Kernel& kernel, Context& context)
    : kernel_(kernel),
      random_(context.random(Stage::kLayout)),
      memory_(context.budget(),
              32.0 * static_cast<double>(kernel.size(kRows) + kernel.size(kColumns)),
              "the partition's trees") {
  for (const Side side : kSides) {
    trees_.push_back(BoxTree(kernel.points(side), all_indices(kernel.size(side)), {}, {}, context));
  }
  find_scales(context);
  singular_ = find_singularity();
}

void Tracts::find_scales(Context& context) {
  // Sizes are rough, and a line may be several times as wrong as the mean. So only one that is
  // weaker than the typical line by more than this needs to be scaled.
  constexpr double kSpare = 2;
  const auto reader = [&](Side side, Indices near, Indices far) {
    context.poll();
    return read_block(kernel_, opposite(side), pick(order(opposite(side)), far),
                      pick(order(side), near));
  };
  const LineSizes sizes =
      survey_line_sizes({kernel_.size(kRows), kernel_.size(kColumns)}, reader, random_.stream(-1));
  for (const Side side : kSides) {
    for (const double size : sizes.relative[side]) {
      scales_[side].push_back(std::min(kSpare * size, 1.0) * (side == kRows ? sizes.typical : 1));
    }
  }
}

// Coordinates of one dimension need not be of one space. But a singularity gives the window around
// the closest two points a far higher rank than other windows have.
bool Tracts::find_singularity() const {
  constexpr Index kWindow = 32;
  constexpr double kWindowError = 1e-5;  // far windows are then well below full rank
  constexpr int kOtherWindows = 3;
  const Both<const Points*> points{&kernel_.points(kRows), &kernel_.points(kColumns)};
  if (points[kRows]->dimension() != points[kColumns]->dimension()) return false;
  const auto rank_around = [&](const Both<Index>& centre) {
    Both<std::vector<Index>> window;
    for (const Side side : kSides) {
      const Cuboid at = Cuboid::around(*points[side], {&centre[side], 1});
      window[side] = pick(order(side), nearest_members(*points[side], order(side), at, kWindow));
    }
    Matrix<Complex> block = read_block(kernel_, kColumns, window[kColumns], window[kRows]);
    const double unit = typical_size(block);
    for (Complex& value : block.values()) value /= unit;
    return row_id<Complex>(block, {kWindowError}).rank();
  };
  const Index closest = rank_around(close_pair(points, {&trees_[kRows], &trees_[kColumns]}));
  Random random = random_.stream(-2);
  std::vector<Index> others(kOtherWindows);
  for (Index& rank : others) {
    rank = rank_around({random.below(kernel_.size(kRows)), random.below(kernel_.size(kColumns))});
  }
  std::ranges::sort(others);
  return 2 * closest > 3 * (others[kOtherWindows / 2] + 2);
}

Indices Tracts::members(const Tract& tract, Side side) const {
  const Range own = range(tract, side);
  return Indices(order(side)).subspan(own.first, own.size());
}

double Tracts::entries(const Tract& tract) const {
  const auto [rows, columns] = shape(tract);
  return static_cast<double>(rows * columns);
}

double Tracts::girth(const Tract& tract) const {
  double sum = 0;
  for (const Side side : kSides) {
    sum += static_cast<double>(range(tract, side).size()) / static_cast<double>(kernel_.size(side));
  }
  return sum;
}

std::vector<Tract> Tracts::parts(const Tract& tract) const {
  // The halves of a smaller box would have ranks of half their size, and so save nothing.
  constexpr Index kLeaf = 48;
  std::vector<Tract> parts{tract};
  bool cut = false;
  for (const Side side : kSides) {
    if (range(tract, side).size() <= kLeaf || tract.depth[side] == trees_[side].depth()) continue;
    cut = true;
    for (Tract part : std::exchange(parts, {})) {
      ++part.depth[side];
      for (const Index half : {0, 1}) {
        part.box[side] = 2 * tract.box[side] + half;
        if (range(part, side).size() > 0) parts.push_back(part);
      }
    }
  }
  return cut ? parts : std::vector<Tract>{};
}

Random Tracts::random(const Tract& tract) const {
  const auto node = [&](Side side) { return (Index{1} << tract.depth[side]) + tract.box[side]; };
  return random_.stream(node(kRows)).stream(node(kColumns));
}

bool Tracts::is_near(const Tract& tract) const {
  constexpr double kLeastGap = 0.25;  // in diameters; closer boxes have a few very hard points
  if (!singular_) return false;
  const Cuboid rows = Cuboid::around(kernel_.points(kRows), members(tract, kRows));
  const Cuboid columns = Cuboid::around(kernel_.points(kColumns), members(tract, kColumns));
  return rows.gap(columns) <= kLeastGap * std::min(rows.diameter(), columns.diameter());
}

std::vector<Index> Tracts::rim(const Tract& tract, Side side) const {
  constexpr Index kNearest = 4;
  constexpr Index kCorners = 8;  // all that a plane has
  const Points& points = kernel_.points(side);
  const Indices own = members(tract, side);
  std::vector<Index> rim = outermost_points(points.among(own));
  rim = pick(rim, random(tract).distinct(kCorners, std::ssize(rim)));
  if (singular_) {
    const Side far = opposite(side);
    const Cuboid other = Cuboid::around(kernel_.points(far), members(tract, far));
    for (const Index point : nearest_members(points, own, other, kNearest)) {
      if (std::ranges::count(rim, point) == 0) rim.push_back(point);
    }
  }
  return rim;
}

Matrix<Complex> Tracts::read(const Tract& tract, Side side, Indices lines, Indices others,
                             OnCaller on_caller) const {
  const std::vector<Index> own = pick(members(tract, side), lines);
  const std::vector<Index> far = pick(members(tract, opposite(side)), others);
  Matrix<Complex> block;
  on_caller([&] { block = read_block(kernel_, side, own, far); });
  scale(tract, side, lines, others, block);
  return block;
}

void Tracts::scale(const Tract& tract, Side side, Indices lines, Indices others,
                   View<Complex> block) const {
  const auto inverses = [&](Side own, Indices points) {
    const double* scales = &scales_[own][range(tract, own).first];
    std::vector<double> values(points.size());
    std::ranges::transform(points, values.begin(), [&](Index i) { return 1 / scales[i]; });
    return values;
  };
  const std::vector<double> of_lines = inverses(side, lines);
  const std::vector<double> of_others = inverses(opposite(side), others);
  for (Index j = 0; j < block.columns; ++j) {
    for (Index i = 0; i < block.rows; ++i) block(i, j) *= of_lines[j] * of_others[i];
  }
}

}  // namespace midbf
