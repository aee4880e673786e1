#include "geometry/kd_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>

#include "geometry/points.hpp"

namespace midbf {
namespace {

constexpr Index kNeighbours = 7;
constexpr Node kLeafSize = 12;
constexpr Index kBatch = 4096;  // searches between polls

using Position = std::array<double, kMaxDimension>;

// In an order that vectorizes.
double squared_length(const Position& p) {
  return (p[0] * p[0] + p[2] * p[2]) + (p[1] * p[1] + p[3] * p[3]);
}

// A node and its squared gap in one integer that sorts by the gap, so that a list of them is kept
// in order without branches. Edges are sorted by lengths in single precision too.
class Found {
 public:
  Found() : Found(std::numeric_limits<float>::infinity(), -1) {}
  Found(float gap, Node node)
      : bits_(std::uint64_t{std::bit_cast<std::uint32_t>(gap)} << 32U |
              static_cast<std::uint32_t>(node)) {}

  float gap() const { return std::bit_cast<float>(static_cast<std::uint32_t>(bits_ >> 32U)); }
  Node node() const { return static_cast<Node>(bits_); }

  // Keeps the nearer of the two and returns the other.
  Found displace(Found other) {
    const std::uint64_t nearer = std::min(bits_, other.bits_);
    other.bits_ ^= bits_ ^ nearer;
    bits_ = nearer;
    return other;
  }

 private:
  std::uint64_t bits_;
};

// Points are numbered in the tree's order, which keeps searches in cache.
class KdTree {
 public:
  KdTree(const Matrix<double>& points, Context& context)
      : sites_(points.columns()), groups_(points.columns()) {
    for (Node i = 0; i < size(); ++i) {
      std::ranges::copy(points.column(i), sites_[i].position.begin());
      sites_[i].index = i;
    }
    split(0, size(), context);
  }

  Node size() const { return static_cast<Node>(sites_.size()); }
  Node index(Node node) const { return sites_[node].index; }

  // Fills `nearest`, in order, with the closest points that are not in the group of `node` and are
  // closer than those it holds.
  template <std::size_t Count>
  void search(Node node, std::array<Found, Count>& nearest, Index box_index = 0) const {
    const Box& box = boxes_[box_index];
    const Position& position = sites_[node].position;
    if (box.group == group(node)) return;
    if (box.second == 0) return search_leaf(node, nearest, box);
    // The plane between the children rules out most far ones, at less cost than their bounds do.
    const double beyond = position[box.axis] - box.plane;
    const auto [near, far] = beyond < 0 ? Both<Index>{box_index + 1, box.second}
                                        : Both<Index>{box.second, box_index + 1};
    search(node, nearest, near);
    const auto may_be_nearer = [&](double gap) {
      return static_cast<float>(gap) < nearest.back().gap();
    };
    if (may_be_nearer(beyond * beyond) && may_be_nearer(boxes_[far].gap(position))) {
      search(node, nearest, far);
    }
  }

  Node group(Node node) const { return groups_[node]; }
  void regroup(DisjointSets& sets) {
    for (Node i = 0; i < size(); ++i) groups_[i] = sets.find(i);
    for (Index b = std::ssize(boxes_) - 1; b >= 0; --b) {
      Box& box = boxes_[b];
      const bool was_pure = box.group >= 0;  // and so it stays
      box.group = group(box.begin);
      if (was_pure) continue;
      const auto inside = [&](Node own) { return own == box.group; };
      const bool pure =
          box.second == 0
              ? std::all_of(groups_.begin() + box.begin, groups_.begin() + box.end, inside)
              : boxes_[b + 1].group == box.group && boxes_[box.second].group == box.group;
      if (!pure) box.group = -1;
    }
  }

 private:
  struct Site {
    Position position{};
    Node index = 0;
  };

  struct Box {
    Position low;
    Position high;
    Node begin;
    Node end;
    Index second = 0;  // the first child comes next; 0 marks a leaf
    Node group = -1;   // that of all its points, if they share one
    std::int32_t axis = 0;
    double plane = 0;  // between the children, on that axis

    double gap(const Position& p) const {
      Position outside;
      for (Index axis = 0; axis < kMaxDimension; ++axis) {
        outside[axis] = p[axis] - std::min(std::max(p[axis], low[axis]), high[axis]);
      }
      return squared_length(outside);
    }
  };

  // Whether a point is near enough is as good as random, so no branch depends on it.
  template <std::size_t Count>
  void search_leaf(Node node, std::array<Found, Count>& nearest, const Box& leaf) const {
    const Position own = sites_[node].position;
    const float limit = nearest.back().gap();
    std::array<std::pair<float, Node>, kLeafSize> close;
    Index count = 0;
    for (Node other = leaf.begin; other < leaf.end; ++other) {
      Position step;
      for (Index axis = 0; axis < kMaxDimension; ++axis)
        step[axis] = own[axis] - sites_[other].position[axis];
      const auto gap = static_cast<float>(squared_length(step));
      close[count] = {gap, other};
      count += Index{gap < limit} & Index{group(other) != group(node)};
    }
    std::array<Found, Count> kept = nearest;
    for (const auto& [gap, other] : std::span(close).first(count)) {
      Found found(gap, other);
      for (Found& slot : kept) found = slot.displace(found);
    }
    nearest = kept;
  }

  void split(Node begin, Node end, Context& context) {
    Box box{sites_[begin].position, sites_[begin].position, begin, end};
    for (Node i = begin; i < end; ++i) {
      for (Index axis = 0; axis < kMaxDimension; ++axis) {
        box.low[axis] = std::min(box.low[axis], sites_[i].position[axis]);
        box.high[axis] = std::max(box.high[axis], sites_[i].position[axis]);
      }
    }
    const std::size_t self = boxes_.size();
    boxes_.push_back(box);
    if (end - begin <= kLeafSize) return;
    if (end - begin > kBatch) context.poll();
    Index widest = 0;
    for (Index axis = 1; axis < kMaxDimension; ++axis) {
      if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
    }
    const Node middle = begin + (end - begin) / 2;
    std::ranges::nth_element(sites_.begin() + begin, sites_.begin() + middle, sites_.begin() + end,
                             {}, [&](const Site& site) { return site.position[widest]; });
    boxes_[self].axis = static_cast<std::int32_t>(widest);
    boxes_[self].plane = sites_[middle].position[widest];
    split(begin, middle, context);
    boxes_[self].second = std::ssize(boxes_);
    split(middle, end, context);
  }

  std::vector<Site> sites_;
  std::vector<Node> groups_;
  std::vector<Box> boxes_;
};

using Neighbours = std::vector<std::array<Found, kNeighbours>>;

bool lists(const Neighbours& neighbours, Node node, Node other) {
  return std::ranges::find(neighbours[node], other, &Found::node) != neighbours[node].end();
}

// Boruvka's algorithm: each group takes its shortest edge to another, until one is left. Only
// points whose neighbours are all in their own group need a search. Returns the edges that the
// lists of neighbours lack.
std::vector<Edge> missing_tree_edges(KdTree& tree, const Neighbours& neighbours, Context& context) {
  DisjointSets sets(tree.size());
  std::vector<Edge> missing;
  std::vector<float> clearance(tree.size());  // no other group is closer than this
  for (Node i = 0; i < tree.size(); ++i) clearance[i] = neighbours[i].back().gap();
  std::vector<Found> best(tree.size());
  std::vector<Node> from(tree.size());
  std::vector<std::uint8_t> joined(tree.size());  // the nearest neighbours known to be in the group
  for (Index groups = tree.size(); groups > 1; tree.regroup(sets)) {
    std::ranges::fill(best, Found{});
    const auto offer = [&](Node node, Found found) {
      if (found.gap() >= best[tree.group(node)].gap()) return;
      best[tree.group(node)] = found;
      from[tree.group(node)] = node;
    };
    for (Node i = 0; i < tree.size(); ++i) {
      for (; joined[i] < kNeighbours; ++joined[i]) {
        const Found found = neighbours[i][joined[i]];
        if (found.node() < 0 || tree.group(found.node()) == tree.group(i)) continue;
        offer(i, found);
        break;
      }
    }
    for (Node i = 0; i < tree.size(); ++i) {
      if (i % kBatch == 0) context.poll();
      std::array found{best[tree.group(i)]};
      if (clearance[i] >= found[0].gap()) continue;
      tree.search(i, found);
      clearance[i] = found[0].gap();
      offer(i, found[0]);
    }
    for (Node group = 0; group < tree.size(); ++group) {
      const Edge edge{from[group], best[group].node()};
      if (edge.b < 0 || !sets.join(edge.a, edge.b)) continue;
      --groups;
      if (!lists(neighbours, edge.a, edge.b) && !lists(neighbours, edge.b, edge.a)) {
        missing.push_back(edge);
      }
    }
  }
  return missing;
}

}  // namespace

std::vector<Edge> nearest_neighbour_edges(const Matrix<double>& points, Context& context) {
  constexpr double kBytesPerPoint = 230;
  const Reservation memory(context.budget(), kBytesPerPoint * static_cast<double>(points.columns()),
                           "the search for neighbours");
  constexpr double kWorkPerCoordinate = 2e4;  // as measured on random points
  context.spend(kWorkPerCoordinate * static_cast<double>(points.size()));
  KdTree tree(points, context);
  DisjointSets singletons(tree.size());
  tree.regroup(singletons);
  Neighbours neighbours(tree.size());
  context.for_each(ceil_div(tree.size(), kBatch), [&](Index batch) {
    const Index end = std::min<Index>((batch + 1) * kBatch, tree.size());
    for (auto i = static_cast<Node>(batch * kBatch); i < end; ++i) tree.search(i, neighbours[i]);
  });
  std::vector<Edge> edges = missing_tree_edges(tree, neighbours, context);
  edges.reserve(edges.size() + (kNeighbours / 2 + 1) * tree.size());
  for (Node i = 0; i < tree.size(); ++i) {
    for (const Found found : neighbours[i]) {
      if (found.node() > i || (found.node() >= 0 && !lists(neighbours, found.node(), i))) {
        edges.push_back({i, found.node()});
      }
    }
  }
  for (Edge& edge : edges) edge = {tree.index(edge.a), tree.index(edge.b)};
  return edges;
}

}  // namespace midbf
