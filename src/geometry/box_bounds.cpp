#include "geometry/box_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace midbf {
namespace {

// Branch and bound over pairs of boxes. It halves the larger one, and visits the nearer half first.
class PairSearch {
 public:
  PairSearch(const Both<const Points*>& points, const Both<const BoxTree*>& trees)
      : points_(points), trees_(trees) {
    visit({node(kRows, 0, 0), node(kColumns, 0, 0)});
  }
  Both<Index> best() const { return best_; }

 private:
  struct Node {
    int depth;
    Index box;
    Indices members;
    Cuboid bounds;
  };

  Node node(Side side, int depth, Index box) const {
    const Range range = trees_[side]->box(depth, box);
    const Indices members = Indices(trees_[side]->order()).subspan(range.first, range.size());
    return {depth, box, members,
            members.empty() ? Cuboid{} : Cuboid::around(*points_[side], members)};
  }

  void visit(const Both<Node>& pair) {
    if (pair[kRows].members.empty() || pair[kColumns].members.empty()) return;
    // Without the factor, two parallel planes would leave nothing to prune.
    if (2 * pair[kRows].bounds.gap(pair[kColumns].bounds) >= distance_) return;
    const auto size = [&](Side side) {
      return pair[side].depth < trees_[side]->depth() ? pair[side].bounds.diameter() : -1;
    };
    const Side side = size(kRows) >= size(kColumns) ? kRows : kColumns;
    if (size(side) <= 0) return compare(pair);
    Both<Both<Node>> halves{pair, pair};
    for (const Index h : {0, 1}) {
      halves[h][side] = node(side, pair[side].depth + 1, 2 * pair[side].box + h);
    }
    std::ranges::sort(halves, {}, [](const auto& own) { return own[0].bounds.gap(own[1].bounds); });
    for (const Both<Node>& half : halves) visit(half);
  }

  void compare(const Both<Node>& pair) {
    for (const Index& i : pair[kRows].members) {
      const Cuboid row = Cuboid::around(*points_[kRows], {&i, 1});
      const Indices columns = pair[kColumns].members;
      const Index j = columns[nearest_members(*points_[kColumns], columns, row, 1).front()];
      const double distance = row.gap(Cuboid::around(*points_[kColumns], {&j, 1}));
      if (distance >= distance_) continue;
      distance_ = distance;
      best_ = {i, j};
    }
  }

  Both<const Points*> points_;
  Both<const BoxTree*> trees_;
  double distance_ = std::numeric_limits<double>::infinity();
  Both<Index> best_{};
};

}  // namespace

Cuboid Cuboid::around(const Points& points, Indices members) {
  Cuboid cuboid;
  const Matrix<double>& at = points.coordinates();
  for (Index axis = 0; axis < at.rows(); ++axis) {
    double low = at(axis, members.front());
    double high = low;
    for (const Index i : members) {
      low = std::min(low, at(axis, i));
      high = std::max(high, at(axis, i));
    }
    cuboid.low[axis] = low;
    cuboid.high[axis] = high;
  }
  return cuboid;
}

double Cuboid::diameter() const {
  double sum = 0;
  for (Index axis = 0; axis < kMaxDimension; ++axis) sum += std::norm(high[axis] - low[axis]);
  return std::sqrt(sum);
}

double Cuboid::gap(const Cuboid& other) const {
  double sum = 0;
  for (Index axis = 0; axis < kMaxDimension; ++axis) {
    sum += std::norm(std::max({0.0, low[axis] - other.high[axis], other.low[axis] - high[axis]}));
  }
  return std::sqrt(sum);
}

std::vector<Index> nearest_members(const Points& points, Indices members, const Cuboid& target,
                                   Index count) {
  std::vector<std::pair<double, Index>> by_gap;
  for (Index k = 0; k < std::ssize(members); ++k) {
    by_gap.emplace_back(target.gap(Cuboid::around(points, members.subspan(k, 1))), k);
  }
  std::vector<Index> nearest(std::min<Index>(count, std::ssize(members)));
  std::ranges::partial_sort(by_gap, by_gap.begin() + std::ssize(nearest));
  for (Index k = 0; k < std::ssize(nearest); ++k) nearest[k] = by_gap[k].second;
  return nearest;
}

Both<Index> close_pair(const Both<const Points*>& points, const Both<const BoxTree*>& trees) {
  return PairSearch(points, trees).best();
}

}  // namespace midbf
