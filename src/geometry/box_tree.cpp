#include "geometry/box_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace midbf {
namespace {

using Coordinates = std::array<double, kMaxDimension>;

struct Item {
  Signature signature;
  Coordinates at;
  std::int32_t index;
  std::int32_t piece;
};

struct Extent {
  Coordinates middle{};
  Coordinates length{};
  bool mixed = false;  // it has points of several pieces
};

// An axis is as long as the signatures of the box's two halves are apart, whatever its unit.
void measure_by_phase(std::span<const Item> items, Index dimension, Extent& extent) {
  Signature total{};
  std::array<Signature, kMaxDimension> lower{};
  std::array<Index, kMaxDimension> counts{};
  const Signature origin = items.front().signature;
  for (const Item& item : items) {
    Signature offset;
    for (std::size_t q = 0; q < offset.size(); ++q) offset[q] = item.signature[q] - origin[q];
    for (std::size_t q = 0; q < offset.size(); ++q) total[q] += offset[q];
    for (Index axis = 0; axis < dimension; ++axis) {
      const bool below = item.at[axis] < extent.middle[axis];
      const float weight = below ? 1 : 0;
      counts[axis] += below;
      for (std::size_t q = 0; q < offset.size(); ++q) lower[axis][q] += weight * offset[q];
    }
  }
  for (Index axis = 0; axis < dimension; ++axis) {
    if (counts[axis] == 0) continue;
    Signature upper;
    for (std::size_t q = 0; q < upper.size(); ++q) {
      upper[q] = (total[q] - lower[axis][q]) / static_cast<float>(std::ssize(items) - counts[axis]);
      lower[axis][q] /= static_cast<float>(counts[axis]);
    }
    // The trace of the geometric length decides where the phase does not vary at all.
    extent.length[axis] =
        std::sqrt(squared_distance(lower[axis], upper)) + 1e-30 * extent.length[axis];
  }
}

Extent measure(std::span<const Item> items, Index dimension, bool by_phase) {
  Extent extent;
  if (items.size() < 2) return extent;
  Coordinates low = items.front().at;
  Coordinates high = low;
  for (const Item& item : items) {
    extent.mixed |= item.piece != items.front().piece;
    for (Index axis = 0; axis < kMaxDimension; ++axis) {
      low[axis] = std::min(low[axis], item.at[axis]);
      high[axis] = std::max(high[axis], item.at[axis]);
    }
  }
  for (Index axis = 0; axis < dimension; ++axis) {
    // A little off centre, so that rounding does not decide the side of a grid's middle line.
    extent.middle[axis] = std::lerp(low[axis], high[axis], 0.5 + 1e-5);
    extent.length[axis] = extent.middle[axis] > low[axis] ? high[axis] - low[axis] : 0;
  }
  if (by_phase && dimension > 1) measure_by_phase(items, dimension, extent);
  return extent;
}

// Deals whole pieces, largest first, to the lighter half. Returns the size of the first half.
Index split_pieces(std::span<Item> items) {
  std::map<std::int32_t, Index> counts;
  for (const Item& item : items) ++counts[item.piece];
  std::vector<std::pair<Index, std::int32_t>> by_size;
  by_size.reserve(counts.size());
  for (const auto& [piece, count] : counts) by_size.emplace_back(-count, piece);
  std::ranges::sort(by_size);
  std::map<std::int32_t, bool> goes_first;
  Index lead = 0;
  for (const auto& [minus_count, piece] : by_size) {
    goes_first[piece] = lead <= 0;
    lead += lead <= 0 ? -minus_count : minus_count;
  }
  return std::partition(items.begin(), items.end(),
                        [&](const Item& item) { return goes_first[item.piece]; }) -
         items.begin();
}

Index split(std::span<Item> items, const Extent& extent, Index preferred) {
  if (extent.mixed) return split_pieces(items);
  // Boxes that are nearly alike must split alike, or a shared basis has to serve both shapes.
  constexpr double kNearlyLongest = 0.7;
  Index axis = std::ranges::max_element(extent.length) - extent.length.begin();
  if (extent.length[axis] == 0) return std::ssize(items) / 2;
  if (extent.length[preferred] >= kNearlyLongest * extent.length[axis]) axis = preferred;
  return std::partition(items.begin(), items.end(),
                        [&](const Item& item) { return item.at[axis] < extent.middle[axis]; }) -
         items.begin();
}

}  // namespace

BoxTree::BoxTree(const Points& points, Indices members, std::span<const Signature> signatures,
                 std::span<const std::int32_t> pieces, Context& context)
    : depth_(static_cast<int>(std::bit_width(members.size() / 6))),
      order_(members.size()),
      starts_{0, std::ssize(members)},
      deepest_(members.size()) {
  const Reservation memory(context.budget(), 2.0 * sizeof(Item) * points.size(), "a box tree");
  const Matrix<double> coordinates = points.normalized();
  std::vector<Item> items(members.size());
  for (Index i = 0; i < size(); ++i) {
    const Index point = members[i];
    items[i].index = static_cast<std::int32_t>(point);
    std::ranges::copy(coordinates.column(point), items[i].at.begin());
    if (!signatures.empty()) items[i].signature = signatures[point];
    if (!pieces.empty()) items[i].piece = pieces[point];
  }
  for (int level = 0; level < depth_; ++level) {
    const Index boxes = Index{1} << level;
    const auto box_items = [&](Index b) {
      return std::span(items).subspan(starts_[b], starts_[b + 1] - starts_[b]);
    };
    const auto for_each_box = [&](FunctionRef<void(Index)> body) {
      const Index chunk = ceil_div(boxes, 64);
      context.for_each(boxes / chunk, [&](Index task) {
        for (Index b = task * chunk; b < (task + 1) * chunk; ++b) body(b);
      });
    };
    std::vector<Extent> extents(boxes);
    for_each_box([&](Index b) {
      extents[b] = measure(box_items(b), points.dimension(), !signatures.empty());
    });
    Coordinates lengths{};
    for (const Extent& extent : extents) {
      for (Index axis = 0; axis < kMaxDimension; ++axis) lengths[axis] += extent.length[axis];
    }
    const Index preferred = std::ranges::max_element(lengths) - lengths.begin();
    std::vector<Index> children(2 * boxes + 1, size());
    for_each_box([&](Index b) {
      children[2 * b] = starts_[b];
      children[2 * b + 1] = starts_[b] + split(box_items(b), extents[b], preferred);
    });
    starts_ = std::move(children);
  }
  for (Index b = 0; b + 1 < std::ssize(starts_); ++b) {
    // Seeded samples of positions then pick the same points, in whatever order the user has them.
    std::ranges::sort(items.begin() + starts_[b], items.begin() + starts_[b + 1], {}, &Item::at);
    std::fill(deepest_.begin() + starts_[b], deepest_.begin() + starts_[b + 1], b);
  }
  std::ranges::transform(items, order_.begin(), &Item::index);
}

std::vector<Index> farthest_first(std::span<const Signature> signatures, Index count) {
  const Index size = std::ssize(signatures);
  constexpr Index kAxes = std::tuple_size_v<Signature>;
  // Axis by axis, so that the compiler vectorizes across points.
  Matrix<float> axes(size, kAxes);
  std::vector<float> gaps(size);
  for (Index i = 0; i < size; ++i) {
    for (Index q = 0; q < kAxes; ++q) axes(i, q) = signatures[i][q];
    gaps[i] = squared_distance(signatures[i], {});
  }
  std::vector<Index> chosen;
  while (std::ssize(chosen) < std::min(count, size)) {
    const Index next = std::ranges::max_element(gaps) - gaps.begin();
    if (chosen.empty()) std::ranges::fill(gaps, std::numeric_limits<float>::max());
    chosen.push_back(next);
    const Signature from = signatures[next];
    for (Index i = 0; i < size; ++i) {
      float gap = 0;
      for (Index q = 0; q < kAxes; ++q) gap += (axes(i, q) - from[q]) * (axes(i, q) - from[q]);
      gaps[i] = std::min(gaps[i], gap);
    }
    gaps[next] = -1;
  }
  return chosen;
}

}  // namespace midbf
