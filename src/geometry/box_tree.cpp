#include "geometry/box_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

namespace midbf {
namespace {

// How far ahead a pass over one box fetches the items of the next ones.
constexpr Index kLookahead = 1024;

// Every level moves all items through memory, so they hold no more axes than they must.
template <Index Axes>
struct Item {
  Signature signature;
  std::array<double, Axes> at;
  std::int32_t index;
  std::int32_t piece;
};

template <Index Axes>
struct Extent {
  std::array<double, Axes> low{};
  std::array<double, Axes> middle{};
  std::array<double, Axes> length{};
  bool mixed = false;  // it has points of several pieces
};

// An axis is as long as the signatures of the box's two halves are apart, whatever its unit.
// One pass measures up to kMaxDimension axes, from `first` on.
template <Index Axes>
void measure_by_phase(std::span<const Item<Axes>> items, Index first, Index dimension,
                      Extent<Axes>& extent) {
  constexpr Index kTogether = std::min(Axes, kMaxDimension);
  // By orthant, where bit k says that the point is below the middle of axis k.
  std::array<Signature, 1U << kTogether> sums;
  std::array<Index, 1U << kTogether> counts;
  const Index orthants = Index{1} << dimension;
  std::fill_n(sums.begin(), orthants, Signature{});
  std::fill_n(counts.begin(), orthants, 0);
  const Signature origin = items.front().signature;
  for (const Item<Axes>& item : items) {
    __builtin_prefetch(&item + kLookahead, 0, 2);
    Index orthant = 0;
    for (Index axis = 0; axis < kTogether; ++axis) {
      orthant |= Index{item.at[first + axis] < extent.middle[first + axis]} << axis;
    }
    ++counts[orthant];
    for (std::size_t q = 0; q < origin.size(); ++q)
      sums[orthant][q] += item.signature[q] - origin[q];
  }
  for (Index axis = 0; axis < dimension; ++axis) {
    Both<Signature> means{};
    Both<Index> sizes{};
    for (Index orthant = 0; orthant < orthants; ++orthant) {
      const Index half = (orthant >> axis) & 1;
      sizes[half] += counts[orthant];
      for (std::size_t q = 0; q < origin.size(); ++q) means[half][q] += sums[orthant][q];
    }
    if (sizes[0] == 0 || sizes[1] == 0) continue;
    for (const int half : {0, 1}) {
      for (float& mean : means[half]) mean /= static_cast<float>(sizes[half]);
    }
    // The trace of the geometric length decides where the phase does not vary at all.
    double& length = extent.length[first + axis];
    length = std::sqrt(squared_distance(means[0], means[1])) + 1e-30 * length;
  }
}

template <Index Axes>
Extent<Axes> measure(std::span<const Item<Axes>> items, Index dimension, bool by_phase) {
  Extent<Axes> extent;
  if (items.size() < 2) return extent;
  auto low = items.front().at;
  auto high = low;
  bool mixed = false;
  for (const Item<Axes>& item : items) {
    mixed |= item.piece != items.front().piece;
    for (Index axis = 0; axis < Axes; ++axis) {
      low[axis] = std::min(low[axis], item.at[axis]);
      high[axis] = std::max(high[axis], item.at[axis]);
    }
  }
  extent.mixed = mixed;
  for (Index axis = 0; axis < dimension; ++axis) {
    extent.low[axis] = low[axis];
    // A little off centre, so that rounding does not decide the side of a grid's middle line.
    extent.middle[axis] = std::lerp(low[axis], high[axis], 0.5 + 1e-5);
    extent.length[axis] = extent.middle[axis] > low[axis] ? high[axis] - low[axis] : 0;
  }
  for (Index first = 0; by_phase && dimension > 1 && first < dimension; first += kMaxDimension) {
    measure_by_phase(items, first, std::min(kMaxDimension, dimension - first), extent);
  }
  return extent;
}

// Deals whole pieces, largest first, to the lighter half. Returns the size of the first half.
template <Index Axes>
Index split_pieces(std::span<Item<Axes>> items) {
  std::map<std::int32_t, Index> counts;
  for (const Item<Axes>& item : items) ++counts[item.piece];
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
                        [&](const Item<Axes>& item) { return goes_first[item.piece]; }) -
         items.begin();
}

// The squared diameter, by their signatures, of the larger part that a cut leaves.
template <Index Axes>
float larger_part(std::span<const Item<Axes>> items, Index axis, double cut) {
  Both<Bounds> parts;
  for (const Item<Axes>& item : items) {
    parts[item.at[axis] < cut].cover(item.signature);
  }
  return std::max(parts[0].squared_diameter(), parts[1].squared_diameter());
}

// The cut that leaves two parts of one size in the phase.
template <Index Axes>
double balanced_cut(std::span<const Item<Axes>> items, Index axis, const Extent<Axes>& extent) {
  constexpr Index kSlices = 16;
  const double width = (extent.middle[axis] - extent.low[axis]) / (kSlices / 2.0);
  if (!std::isnormal(width)) return extent.middle[axis];
  std::array<Bounds, kSlices> below;
  const double per_width = 1 / width;
  for (const Item<Axes>& item : items) {
    const auto slice = static_cast<Index>((item.at[axis] - extent.low[axis]) * per_width);
    below[std::min(slice, kSlices - 1)].cover(item.signature);
  }
  std::array<Bounds, kSlices> above = below;
  for (Index i = 1; i < kSlices; ++i) {
    below[i].cover(below[i - 1]);
    above[kSlices - 1 - i].cover(above[kSlices - i]);
  }
  const auto larger = [&](Index cut) {
    return std::max(below[cut - 1].squared_diameter(), above[cut].squared_diameter());
  };
  // From the middle outwards, which keeps the boxes of an even phase alike.
  Index best = kSlices / 2;
  for (const Index step : {-1, 1}) {
    while (best + step > 0 && best + step < kSlices && larger(best + step) < larger(best)) {
      best += step;
    }
  }
  return extent.middle[axis] + (static_cast<double>(best) - kSlices / 2.0) * width;
}

template <Index Axes>
Index cut_at(std::span<Item<Axes>> items, Index axis, double cut) {
  return std::partition(items.begin(), items.end(),
                        [&](const Item<Axes>& item) { return item.at[axis] < cut; }) -
         items.begin();
}

// Cuts in the middle of the phase, or of the space if there is none. Where that is lopsided, as for
// points over many decades, the median may do better: by the phase, which keeps the clusters of a
// Fourier kernel apart, or else by count.
template <Index Axes>
Index cut_along(std::span<Item<Axes>> items, Index axis, const Extent<Axes>& extent,
                bool by_phase) {
  // Evenly scattered points are rarely as lopsided as 3 to 5, once they are this many.
  constexpr Index kSizeable = 64;
  const Index size = std::ssize(items);
  const auto excess = [&](Index first) { return std::abs(2 * first - size); };
  const double middle =
      by_phase && size >= kSizeable ? balanced_cut<Axes>(items, axis, extent) : extent.middle[axis];
  const Index below = cut_at(items, axis, middle);
  if (size < kSizeable || 4 * excess(below) <= size) return below;

  std::vector<double> values;
  values.reserve(size);
  for (const Item<Axes>& item : items) values.push_back(item.at[axis]);
  std::ranges::nth_element(values, values.begin() + size / 2);
  const double median = values[size / 2];
  // Many points may share that coordinate, and they stay together.
  const Index fewer = std::ranges::count_if(values, [&](double value) { return value < median; });
  if (excess(fewer) >= excess(below)) return below;
  if (by_phase &&
      larger_part<Axes>(items, axis, median) >= larger_part<Axes>(items, axis, middle)) {
    return below;
  }
  return cut_at(items, axis, median);
}

// Each axis is scaled to an extent of 1. Its origin stays if it can, or the points that crowd
// around it would round to one.
Matrix<double> scaled_coordinates(Matrix<double> scaled) {
  for (Index axis = 0; axis < scaled.rows() && scaled.columns() > 0; ++axis) {
    double low = scaled(axis, 0);
    double high = low;
    for (Index i = 0; i < scaled.columns(); ++i) {
      low = std::min(low, scaled(axis, i));
      high = std::max(high, scaled(axis, i));
    }
    const double origin = std::clamp(0.0, low, high);
    const double radius = high / 2 - low / 2;  // the whole extent may overflow
    for (Index i = 0; i < scaled.columns(); ++i) {
      scaled(axis, i) = radius > 0 ? (scaled(axis, i) - origin) / radius / 2 : 0;
    }
  }
  return scaled;
}

template <Index Axes>
Index split(std::span<Item<Axes>> items, const Extent<Axes>& extent, Index preferred,
            bool by_phase) {
  if (extent.mixed) return split_pieces(items);
  // Boxes that are nearly alike must split alike, or a shared basis has to serve both shapes.
  constexpr double kNearlyLongest = 0.7;
  Index axis = std::ranges::max_element(extent.length) - extent.length.begin();
  if (extent.length[axis] == 0) return std::ssize(items) / 2;
  if (extent.length[preferred] >= kNearlyLongest * extent.length[axis]) axis = preferred;
  return cut_along(items, axis, extent, by_phase);
}

}  // namespace

BoxTree::BoxTree(Index size)
    : depth_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(size) / 6))),
      order_(size),
      starts_{0, size},
      deepest_(size) {}

BoxTree::BoxTree(const Points& points, Indices members, std::span<const Signature> signatures,
                 std::span<const std::int32_t> pieces, Context& context)
    : BoxTree(std::ssize(members)) {
  auto grow_tree = points.dimension() <= 2 ? &BoxTree::grow<2> : &BoxTree::grow<kMaxDimension>;
  if (points.riders().rows() > 0 && !signatures.empty())
    grow_tree = &BoxTree::grow<kMaxCoordinates>;
  (this->*grow_tree)(points, members, signatures, pieces, context);
}

template <Index Axes>
void BoxTree::grow(const Points& points, Indices members, std::span<const Signature> signatures,
                   std::span<const std::int32_t> pieces, Context& context) {
  const Reservation memory(context.budget(), 2.0 * sizeof(Item<Axes>) * points.size(),
                           "a box tree");
  const Index dimension = Axes > kMaxDimension ? points.all_coordinates() : points.dimension();
  const Matrix<double> coordinates = scaled_coordinates(points.coordinates());
  const Matrix<double> riders = scaled_coordinates(points.riders());
  Buffer<Item<Axes>> items;
  items.reserve(size() + kLookahead);
  for (const Index point : members) {
    Item<Axes>& item = items.emplace_back();
    item.index = static_cast<std::int32_t>(point);
    for (Index axis = 0; axis < dimension; ++axis) {
      item.at[axis] = axis < coordinates.rows() ? coordinates(axis, point)
                                                : riders(axis - coordinates.rows(), point);
    }
    if (!signatures.empty()) item.signature = signatures[point];
    if (!pieces.empty()) item.piece = pieces[point];
  }
  const auto extent_of = [&](std::span<const Item<Axes>> box) {
    return measure(box, dimension, !signatures.empty());
  };
  Buffer<Extent<Axes>> extents{extent_of(items)};
  for (int level = 0; level < depth_; ++level) {
    const Index boxes = Index{1} << level;
    std::array<double, Axes> lengths{};
    for (const Extent<Axes>& extent : extents) {
      for (Index axis = 0; axis < Axes; ++axis) lengths[axis] += extent.length[axis];
    }
    const Index preferred = std::ranges::max_element(lengths) - lengths.begin();
    Buffer<Index> children(2 * boxes + 1, size());
    Buffer<Extent<Axes>> halves(level + 1 < depth_ ? 2 * boxes : 0);
    const Index chunk = ceil_div(boxes, 64);
    context.for_each(boxes / chunk, [&](Index task) {
      for (Index b = task * chunk; b < (task + 1) * chunk; ++b) {
        const auto box = std::span(items).subspan(starts_[b], starts_[b + 1] - starts_[b]);
        const Index half = split(box, extents[b], preferred, !signatures.empty());
        children[2 * b] = starts_[b];
        children[2 * b + 1] = starts_[b] + half;
        if (halves.empty()) continue;
        // At once, while they are in cache.
        halves[2 * b] = extent_of(box.first(half));
        halves[2 * b + 1] = extent_of(box.subspan(half));
      }
    });
    starts_ = std::move(children);
    extents = std::move(halves);
  }
  for (Index b = 0; b + 1 < std::ssize(starts_); ++b) {
    // Seeded samples of positions then pick the same points, in whatever order the user has them.
    std::ranges::sort(items.begin() + starts_[b], items.begin() + starts_[b + 1], {},
                      &Item<Axes>::at);
    std::fill(deepest_.begin() + starts_[b], deepest_.begin() + starts_[b + 1], b);
  }
  std::ranges::transform(items, order_.begin(), &Item<Axes>::index);
}

}  // namespace midbf
