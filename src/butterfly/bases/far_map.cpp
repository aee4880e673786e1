#include "butterfly/bases/far_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linalg/blas.hpp"
#include "linalg/svd.hpp"

namespace midbf {
namespace {

constexpr Index kMapAxes = 3;
constexpr double kReach = 16;  // in cells, from the centre to the outermost hard point
constexpr Index kEdge = 20;    // the cells there take in all that is beyond

// Takes a far point's offset to its place in cells. It is empty
// if the phase does not vary.
Matrix<double> map_axes(const SortedForm& source, Side side, Indices near, const FarField& far,
                        Random& random) {
  constexpr Index kSample = 32;
  Matrix<double> own = select_columns(source.factors(side).view(),
                                      pick(near, random.distinct(kSample, std::ssize(near))));
  for (Index q = 0; q < own.rows(); ++q) {
    double sum = 0;
    for (Index i = 0; i < own.columns(); ++i) sum += own(q, i);
    for (Index i = 0; i < own.columns(); ++i) own(q, i) -= sum / static_cast<double>(own.columns());
  }
  const std::vector<Index> hard = pick(far.hard, random.distinct(kSample, std::ssize(far.hard)));
  Matrix<double> offsets(source.rank(), std::ssize(hard), Unset{});
  source.offsets(opposite(side), far.depth, hard, offsets, far.offsets);
  Matrix<double> turns(own.columns(), offsets.columns());
  gemm<double>(Op::kTranspose, own, Op::kNone, offsets, turns);
  double reach = 0;
  for (Index j = 0; j < turns.columns(); ++j) {
    reach = std::max(reach, squared_norm(turns.view().column_range(j, 1)));
  }
  if (!std::isnormal(reach)) return {};
  const Matrix<double> principal = svd(turns).left;
  const Index count = std::min(kMapAxes, principal.columns());
  Matrix<double> axes(source.rank(), kMapAxes);
  gemm<double>(Op::kNone, own, Op::kNone, principal.view().column_range(0, count),
               axes.view().column_range(0, count), kReach / std::sqrt(reach));
  return transposed(axes.view());
}

// Keeps the outermost point of each cell.
class CellGrid {
 public:
  void add(const std::array<double, kMapAxes>& place, Index point) {
    // Opposite places give conjugate waves, which are the same to a real basis.
    const double sign = std::copysign(1, place[0]);
    Index cell = 0;
    double radius = 0;
    for (const double component : place) {
      const double at = std::min(kSide / 2.0 - sign * component, kSide - 1.0);
      cell = cell * kSide + static_cast<Index>(std::max(0.0, at));
      radius += component * component;
    }
    std::int32_t& slot = slots_[cell];
    if (slot < 0) {
      slot = static_cast<std::int32_t>(points_.size());
      points_.push_back(point);
      radii_.push_back(radius);
    } else if (radius > radii_[slot]) {
      points_[slot] = point;
      radii_[slot] = radius;
    }
  }

  const std::vector<Index>& points() const { return points_; }

 private:
  static constexpr Index kSide = 2 * kEdge + 1;

  std::vector<std::int32_t> slots_ = std::vector<std::int32_t>((kEdge + 1) * kSide * kSide, -1);
  std::vector<Index> points_;
  std::vector<double> radii_;  // squared
};

}  // namespace

bool worth_mapping(const FarField& far, Index phase_rank, int near_depth, Index expected_rank) {
  constexpr int kManyBoxes = 6;  // a depth; fewer boxes leave no thin fringe of unusual offsets
  if (far.depth < kManyBoxes) return false;
  const auto point_work = static_cast<double>(phase_rank + 20);
  const auto rank = static_cast<double>(expected_rank);
  // The first compares the level's maps with the whole build, and the second one map with its ID.
  return std::ldexp(point_work, near_depth) <= rank * rank / 4 &&
         point_work * static_cast<double>(far.range.size()) <= 24 * rank * rank * rank;
}

std::vector<Index> map_far_points(const SortedForm& source, Side side, Indices near,
                                  const FarField& far, Random random) {
  constexpr Index kBlock = 512;
  const Matrix<double> axes = map_axes(source, side, near, far, random);
  if (axes.size() == 0) return {};
  const BoxTree& tree = source.tree(opposite(side));
  const View<const double> factors = source.factors(opposite(side));
  CellGrid grid;
  Matrix<double> places(kMapAxes, kBlock, Unset{});
  std::array<double, kMapAxes> centre{};
  Index box = -1;
  for (Index first = far.range.first; first < far.range.last; first += kBlock) {
    const Index count = std::min(kBlock, far.range.last - first);
    gemm<double>(Op::kNone, axes, Op::kNone, factors.column_range(first, count),
                 places.view().column_range(0, count));
    for (Index j = 0; j < count; ++j) {
      if (tree.box_at(far.depth, first + j) != box) {
        box = tree.box_at(far.depth, first + j);
        const std::span<const double> own = source.centre(opposite(side), far.depth, box);
        centre = {};
        for (Index q = 0; q < source.rank(); ++q) {
          for (Index a = 0; a < kMapAxes; ++a) centre[a] += axes(a, q) * own[q];
        }
      }
      grid.add({places(0, j) - centre[0], places(1, j) - centre[1], places(2, j) - centre[2]},
               first + j);
    }
  }
  return grid.points();
}

}  // namespace midbf
