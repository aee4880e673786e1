// The box tree of a grid.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/box_tree.hpp"

namespace midbf {
namespace {

// The member at each site, in C order.
class SiteTable {
 public:
  static constexpr std::int32_t kVacant = -1;

  SiteTable(const Lattice& lattice, Indices members)
      : lattice_(lattice), strides_(lattice.shape.size()) {
    Index size = 1;
    for (Index axis = std::ssize(strides_) - 1; axis >= 0; --axis) {
      strides_[axis] = size;
      size *= lattice.shape[axis];
    }
    points_.assign(size, kVacant);
    for (const Index point : members) points_[site(point)] = static_cast<std::int32_t>(point);
  }

  std::span<const std::int32_t> points() const { return points_; }
  Index next(Index point, Index axis) const {
    const bool last = lattice_.sites(axis, point) + 1 == lattice_.shape[axis];
    return last ? kVacant : points_[site(point) + strides_[axis]];
  }

 private:
  Index site(Index point) const {
    return std::inner_product(strides_.begin(), strides_.end(),
                              lattice_.sites.column(point).begin(), Index{0});
  }

  const Lattice& lattice_;
  std::vector<Index> strides_;
  std::vector<std::int32_t> points_;
};

// The lengths, in the phase, of the steps along an axis.
struct StepLengths {
  double typical = 0;  // root mean square
  double large = 0;    // all but a few, which may cross a singularity, are shorter
};

StepLengths measure_steps(const SiteTable& table, Index axis, Indices members,
                          std::span<const Signature> signatures) {
  constexpr Index kSamples = 1024;
  constexpr Index kOutliers = 64;  // one in this many
  Random random(axis);
  std::vector<double> squares;
  for (Index i = 0; i < kSamples; ++i) {
    const Index point = members[random.below(std::ssize(members))];
    const Index next = table.next(point, axis);
    if (next != SiteTable::kVacant) {
      squares.push_back(squared_distance(signatures[point], signatures[next]));
    }
  }
  if (squares.empty()) return {};
  std::ranges::sort(squares);
  const Index kept = std::ssize(squares) - std::ssize(squares) / kOutliers;
  const double sum = std::reduce(squares.begin(), squares.begin() + kept);
  return {std::sqrt(sum / static_cast<double>(kept)), std::sqrt(squares[kept - 1])};
}

// Sets `bits[0]` in the codes of the second half of the indices, and so on within each half.
void halve_axis(std::span<Index> codes, Indices bits) {
  if (bits.empty() || codes.size() < 2) return;
  const std::span<Index> second = codes.subspan((codes.size() + 1) / 2);
  for (Index& code : second) code |= bits.front();
  halve_axis(codes.first(codes.size() - second.size()), bits.subspan(1));
  halve_axis(second, bits.subspan(1));
}

// For each axis and index, its part of the number of the deepest box. Each level halves the axis
// that is longest in the phase, or the one with the most sites where the phase does not vary.
std::vector<std::vector<Index>> box_codes(Indices shape, std::span<const StepLengths> steps,
                                          int depth) {
  std::vector<Index> sites(shape.begin(), shape.end());
  std::vector<std::vector<Index>> bits(shape.size());
  const auto length = [&](Index axis) {
    const auto count = static_cast<double>(sites[axis]);
    return std::pair{count > 1 ? count * steps[axis].typical : 0, count};
  };
  for (int level = 0; level < depth; ++level) {
    const Index axis = std::ranges::max(all_indices(std::ssize(shape)), {}, length);
    bits[axis].push_back(Index{1} << (depth - 1 - level));
    sites[axis] = ceil_div(sites[axis], 2);
  }
  std::vector<std::vector<Index>> codes;
  for (Index axis = 0; axis < std::ssize(shape); ++axis) {
    halve_axis(codes.emplace_back(shape[axis]), bits[axis]);
  }
  return codes;
}

}  // namespace

std::optional<BoxTree> BoxTree::of_lattice(const Lattice& lattice, Indices members,
                                           std::span<const Signature> signatures) {
  // The other side's ranks follow the largest box. Past this ratio to the typical one, they cost
  // more than congruence saves.
  constexpr double kMostUneven = 3;
  if (members.empty()) return std::nullopt;
  const SiteTable table(lattice, members);
  std::vector<StepLengths> steps;
  double uneven = 1;
  for (Index axis = 0; axis < std::ssize(lattice.shape); ++axis) {
    const StepLengths& own = steps.emplace_back(measure_steps(table, axis, members, signatures));
    if (own.typical > 0) uneven = std::max(uneven, own.large / own.typical);
  }
  if (uneven > kMostUneven) return std::nullopt;

  BoxTree tree(std::ssize(members));
  const std::vector<std::vector<Index>> codes = box_codes(lattice.shape, steps, tree.depth_);
  const auto box_of = [&](Index point) {
    Index box = 0;
    for (Index axis = 0; axis < std::ssize(codes); ++axis) {
      box |= codes[axis][lattice.sites(axis, point)];
    }
    return box;
  };
  tree.starts_.assign((Index{1} << tree.depth_) + 1, 0);
  for (const Index point : members) ++tree.starts_[box_of(point) + 1];
  std::partial_sum(tree.starts_.begin(), tree.starts_.end(), tree.starts_.begin());
  Buffer<Index> next = tree.starts_;
  for (const Index point : table.points()) {
    if (point == SiteTable::kVacant) continue;
    const Index box = box_of(point);
    tree.deepest_[next[box]] = static_cast<std::int32_t>(box);
    tree.order_[next[box]++] = point;
  }
  tree.find_patterns(lattice);
  return tree;
}

void BoxTree::find_patterns(const Lattice& lattice) {
  const auto mixed = [](std::uint64_t hash, Index value) {
    return Random(hash + static_cast<std::uint64_t>(value)).next();
  };
  // The step between two positions, as one number.
  const auto step = [&](Index from, Index to) {
    Index offset = 0;
    for (Index axis = 0; axis < lattice.sites.rows(); ++axis) {
      offset = 2 * lattice.shape[axis] * offset + lattice.sites(axis, order_[to]) -
               lattice.sites(axis, order_[from]);
    }
    return offset;
  };
  const Index leaves = Index{1} << depth_;
  patterns_.resize(2 * leaves);
  for (Index leaf = 0; leaf < leaves; ++leaf) {
    for (Index i = starts_[leaf]; i < starts_[leaf + 1]; ++i) {
      patterns_[leaves + leaf] = mixed(patterns_[leaves + leaf], step(starts_[leaf], i));
    }
  }
  for (int depth = depth_ - 1; depth >= 0; --depth) {
    for (Index b = 0; b < Index{1} << depth; ++b) {
      const Range second = box(depth + 1, 2 * b + 1);
      const Index shift = second.size() > 0 ? step(box(depth, b).first, second.first) : 0;
      patterns_[(Index{1} << depth) + b] =
          mixed(pattern(depth + 1, 2 * b), shift) ^ mixed(pattern(depth + 1, 2 * b + 1), 0) * 3;
    }
  }
}

}  // namespace midbf
