#include "butterfly/layout/cost.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "butterfly/apply/walk.hpp"
#include "simd/thin_product.hpp"

namespace midbf {
namespace {

// Policy, which no measurement can give: half the bytes are worth a third more time.
constexpr double kBytesPower = 0.4;
constexpr double kCheckApplies = 4;  // a sampled check takes three or a few more
// Recovery and sorting take roughly this for each point, whatever the layout. Savings in the bases
// are judged beside it.
constexpr double kPreparedPoint = 1e5;

// The basis of a class is refitted this many times as often as that of one box.
constexpr double kClassRounds = 3;

// What a level's bases hold beside their matrices, until they are packed into it.
constexpr double kLooseCandidate = 3 * sizeof(Index);  // its place in three lists of points
constexpr double kLooseBasis = sizeof(Basis) + sizeof(FarField);

}  // namespace

// A real matrix of so many entries, on rows of `width` real numbers, which may be `bundled`.
void CostModel::add_products(Work& work, double entries, Index width, bool bundled) const {
  if (simd::is_thin(width) && !bundled) {
    work[Count::kThinEntry] += entries;
  } else {
    work[Count::kMultiplyAdd] +=
        entries * static_cast<double>(width) * goal_.real_bytes() / sizeof(double);
  }
}

std::vector<WingCost> CostModel::wing(Side side, int depth,
                                      std::span<const LevelLayout> levels) const {
  const BoxTree& tree = family_.tree(side);
  const bool single = goal_.single_arithmetic();
  const double parts = family_.traits().complex_bases ? 2 : 1;

  std::vector<Index> ranks(Index{1} << levels.front().depth);
  for (Index b = 0; b < std::ssize(ranks); ++b) ranks[b] = tree.box(levels.front().depth, b).size();
  Cost total;
  total.bytes = (sizeof(Index32) + sizeof(Complex)) * static_cast<double>(tree.size());
  std::vector<WingCost> result;
  for (const LevelLayout& level : levels) {
    const Front front(far_depth(depth, level.depth), level.group_depth, Index{1} << level.depth,
                      single);
    LevelSize size{result.empty(), result.size() == 1, front.far_boxes(),
                   static_cast<double>(front.groups())};
    double entries = 0;
    double own_entries = 0;  // of the bases that are no copy of another
    double own_candidates = 0;
    std::unordered_set<std::uint64_t> patterns;  // with their regions
    Work fitting;
    for (Index b = 0; b < front.boxes; ++b) {
      const Index candidates = size.first ? ranks[b] : ranks[2 * b] + ranks[2 * b + 1];
      ranks[b] = level.rank(candidates);
      if (candidates == 0) continue;
      const auto c = static_cast<double>(candidates);
      const auto k = static_cast<double>(ranks[b]);
      size.boxes += 1;
      size.candidates += c;
      size.skeleton += k;
      size.padded += static_cast<double>(round_up(ranks[b], tile_width(single) / 2));
      entries += parts * k * (c - k);
      if (level.region_height > 0) {
        const auto region = static_cast<std::uint64_t>(b >> level.region_height);
        if (!patterns.insert(tree.pattern(level.depth, b) + region).second) {
          fitting.add(family_.copy_work(c));
          continue;
        }
      }
      own_entries += parts * k * (c - k);
      own_candidates += c;
      if (level.identity) continue;
      fitting.add(family_.fit_work(k, c), level.region_height > 0 ? kClassRounds : 1);
    }
    const auto tiles = static_cast<double>(front.tiles(front.far_boxes()));
    const double stored = storage_of(goal_, level, size.first) == Storage::kDouble ? 8 : 4;

    Cost cost = family_.finish_cost(goal_, size);
    cost.bytes += size.groups * (stored * own_entries + sizeof(Index32) * own_candidates) +
                  4 * sizeof(Index) * static_cast<double>(front.bases());
    cost.fitting_bytes =
        cost.bytes + size.groups * (kLooseCandidate * size.candidates + kLooseBasis * size.boxes);
    cost.front_bytes = 2 * goal_.real_bytes() * static_cast<double>(size.far_boxes) * size.skeleton;
    cost.build.add(fitting, size.groups);
    if (!level.identity) {
      cost.build[Count::kSurveyedPoint] += static_cast<double>(family_.tree(opposite(side)).size());
    }
    add_products(cost.per_vector, tiles * entries, front.stride(),
                 2 * own_candidates <= size.candidates);
    cost.per_vector[Count::kRow] += tiles * size.candidates;
    cost.per_vector[Count::kStart] += tiles * size.boxes;
    cost.per_vector[Count::kFrontByte] += cost.front_bytes;
    result.push_back({total += cost, size});
  }
  return result;
}

Cost CostModel::butterfly(const WingCost& rows, const WingCost& columns, bool stored_middle) const {
  const double pairs = rows.port.boxes * columns.port.boxes;
  const double column_weights = columns.port.skeleton * rows.port.boxes;
  Cost cost;
  if (stored_middle) {
    const double entries = rows.port.skeleton * columns.port.skeleton;
    const double numbers = family_.traits().real_entries ? entries : 2 * entries;
    cost.bytes = (goal_.single_storage() ? 4 : 8) * numbers + sizeof(Index) * pairs;
    cost.build.add(family_.entry_work(), entries);
    add_products(cost.per_batch, numbers, 2 * std::min(batch_, kLargestBatch), false);
  } else {
    cost = family_.factors_cost(goal_, {rows.port, columns.port});
  }
  cost.per_batch[Count::kStart] += pairs;
  cost.per_vector[Count::kPortWeight] += rows.port.skeleton * columns.port.boxes + column_weights;
  if (goal_.distributed) {
    cost.per_vector[Count::kSentByte] += 2 * goal_.real_bytes() * column_weights;
  }
  cost += rows.cost;
  cost += columns.cost;
  const Index width =
      family_.traits().method == Method::kPerPair ? 1 : tile_width(goal_.single_arithmetic());
  cost.workspace_bytes = expected_workspace(
      cost.front_bytes, pairs / static_cast<double>(width),
      static_cast<double>(family_.shape(kRows) + family_.shape(kColumns)), goal_.distributed);
  cost.per_batch[Count::kStreamedByte] += cost.bytes;
  cost.build[Count::kFreshByte] += cost.bytes;
  return cost;
}

Cost CostModel::butterfly(const Layout& layout) const {
  return butterfly(wing(kRows, layout.depth, layout.wings[kRows]).back(),
                   wing(kColumns, layout.depth, layout.wings[kColumns]).back(),
                   layout.stored_middle);
}

Work CostModel::apply(const Cost& cost) const {
  const auto vectors = static_cast<double>(batch_);
  Work work;
  work.add(cost.per_vector, vectors);
  work.add(cost.per_batch, vectors / static_cast<double>(std::min(batch_, kLargestBatch)));
  return work;
}

double CostModel::wait(const Cost& cost) const {
  const auto points = static_cast<double>(family_.shape(kRows) + family_.shape(kColumns));
  return kPreparedPoint * points + cost.build.time() + kCheckApplies * apply(cost).time();
}

double CostModel::burden(const Cost& cost) const {
  // The weights of a batch's further vectors can far outweigh the factorization.
  const auto further = static_cast<double>(std::min(batch_, kLargestBatch) - 1);
  const double bytes = cost.bytes + further * cost.workspace_bytes;
  return (wait(cost) + applies_ * apply(cost).time()) * std::pow(bytes, kBytesPower);
}

double CostModel::peak(const Cost& cost, int processes) const {
  // Every process needs the reserved bytes, and has its own family.
  const double after = cost.workspace_bytes / processes +
                       std::max(goal_.reserved_bytes - family_.traits().bytes, 0.0);
  return cost.bytes / processes + std::max(cost.fitting_bytes / processes, after);
}

}  // namespace midbf
