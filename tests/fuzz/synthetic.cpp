#include <algorithm>
#include <array>
#include <map>

#include "base/random.hpp"
#include "butterfly/apply/workspace.hpp"
#include "fuzz/harness.hpp"
#include "operator/sparse.hpp"
#include "partition/tiles.hpp"

namespace harness {
namespace {

using namespace midbf;

class Synthesis {
 public:
  explicit Synthesis(std::uint64_t seed) : random_(seed) {}

  Butterfly make() {
    result_.method = one_in(4) ? Method::kPerPair : Method::kShared;
    result_.single = one_in(2);
    result_.exact_waves = one_in(2);
    result_.phase_rank = random_.below(4);
    Both<int> depths{below(7), below(3)};
    if (one_in(2)) std::swap(depths[kRows], depths[kColumns]);
    for (const Side side : kSides) make_wing(side, depths[side], depths[opposite(side)]);
    make_middle();
    return std::move(result_);
  }

 private:
  int below(Index limit) { return static_cast<int>(random_.below(limit)); }
  bool one_in(Index count) { return random_.below(count) == 0; }

  Numbers numbers(Index count, bool single) {
    Numbers values(count, single);
    for (Index i = 0; i < count; ++i) values.set(i, random_.uniform() - 0.5);
    return values;
  }

  Matrix<double> phase_factors(Index count) {
    Matrix<double> values(result_.phase_rank, count);
    for (double& value : values.values()) value = random_.uniform();
    return values;
  }

  void make_wing(Side side, int switch_depth, int far_depth) {
    Wing& wing = result_.wings[side];
    const int height = below(std::min(far_depth + 1, 3) + 1);
    wing.input = Front(0, 0, Index{1} << (switch_depth + height), false);
    const Index leaf_size = one_in(16) ? 0 : 1 + below(2 + 100 / wing.input.boxes);
    for (Index leaf = 0; leaf < wing.input.boxes; ++leaf) {
      wing.input.starts.push_back(wing.input.starts.back() + below(leaf_size + 1));
    }
    result_.shape[side] = wing.input.starts.back() + below(2);
    for (const Index point : random_.distinct(wing.input.starts.back(), result_.shape[side])) {
      wing.order.push_back(static_cast<Index32>(point));
      wing.scales.push_back(random_.unit());
    }
    wing.factors = phase_factors(5);
    for (int index = 0; index <= height; ++index) {
      wing.levels.push_back(
          make_level(wing.output(), std::max(far_depth - height + index, 0), index == 0));
    }
  }

  Level make_level(const Front& before, int far_depth, bool first) {
    const bool per_pair = result_.method == Method::kPerPair;
    int group_depth = per_pair ? far_depth : before.group_depth;
    if (one_in(4)) group_depth = before.group_depth + below(far_depth - before.group_depth + 1);
    Level level;
    Front& front = level.front;
    front = Front(far_depth, group_depth, before.boxes / (first ? 1 : 2), result_.single);
    const bool copies = one_in(2);
    std::map<Index, Index> originals;  // by their number of candidates
    for (Index basis = 0; basis < front.bases(); ++basis) {
      const Index candidates = candidate_rows(front, before, basis).size();
      const Index original = originals.try_emplace(candidates, basis).first->second;
      if (copies) level.originals.push_back(static_cast<Index32>(original));
      if (copies && original < basis) {
        front.starts.push_back(front.starts.back() + front.rank(original));
        continue;
      }
      front.starts.push_back(front.starts.back() +
                             (one_in(2) ? candidates : below(candidates + 1)));
      for (const Index row : random_.distinct(candidates, candidates)) {
        level.sources.push_back(static_cast<Index32>(row));
      }
    }
    level.is_complex = per_pair && one_in(2);
    index_level(level, before);
    level.interpolation = numbers(level.matrix_starts.back(), result_.single || one_in(2));
    const Index waves = carriers_per_tile(front, first);
    if (one_in(waves >= simd::kLanes<double> ? 2 : 32)) {
      level.factor_columns.resize(level.candidate_starts.back());
      for (Index32& column : level.factor_columns) column = below(5);
      const Matrix<double> shifts = phase_factors(waves * front.far_boxes() / front.width);
      level.shifts.assign(shifts.values().begin(), shifts.values().end());
    } else {
      const Index tiles = front.group_size() / front.width;
      level.carriers = numbers(2 * waves * tiles * level.candidate_starts.back(), result_.single);
    }
    return level;
  }

  void make_middle() {
    Middle& middle = result_.middle;
    middle.stored = one_in(2);
    middle.complex_entries = one_in(2);
    for (const Side side : kSides) middle.ports[side].front = result_.wings[side].output();
    index_middle(middle, result_.single);
    if (middle.stored) {
      middle.entries = numbers(middle.pair_starts.back(), result_.single || one_in(2));
      return;
    }
    middle.amplitude_rank = below(3);
    middle.complex_amplitude = one_in(2);
    const bool single_phase = result_.single && one_in(2);
    for (Port& port : middle.ports) {
      port.centres = phase_factors(port.front.boxes);
      port.phase = numbers(port.plane_starts.back() * result_.phase_rank, single_phase);
      port.amplitude =
          Numbers(port.plane_starts.back() * middle.amplitude_planes(), result_.single);
      for (Index basis = 0; basis < port.front.bases(); ++basis) fill_amplitude(port, basis);
    }
  }

  void fill_amplitude(Port& port, Index basis) {
    const Middle& middle = result_.middle;
    const Index first = port.plane_starts[basis] * middle.amplitude_planes();
    const Index set =
        (port.plane_starts[basis + 1] - port.plane_starts[basis]) * middle.amplitude_rank;
    for (Index i = 0; i < set; ++i) {
      const Complex value = random_.unit();
      const std::array sets{value.real(), value.imag(), value.real(), -value.imag()};
      for (Index k = 0; k < (middle.complex_amplitude ? 4 : 1); ++k) {
        port.amplitude.set(first + k * set + i, sets[k]);
      }
    }
  }

  Random random_;
  Butterfly result_;
};

// On random points of the sum, if that has enough.
void place(std::shared_ptr<const Operator> map, Both<Index> shape, Sum& sum, Random& random) {
  Block block{std::move(map), false, {}};
  for (const Side side : kSides) {
    if (shape[side] > sum.shape[side]) return;
    block.points[side] = random.distinct(shape[side], sum.shape[side]);
    std::ranges::sort(block.points[side]);
  }
  sum.blocks.push_back(std::move(block));
}

std::shared_ptr<const TileMatrix> random_tiles(Both<Index> shape, Random& random) {
  auto matrix = std::make_shared<TileMatrix>();
  for (const Side side : kSides) {
    for (const Index point : random.distinct(shape[side], shape[side])) {
      matrix->order[side].push_back(static_cast<Index32>(point));
      matrix->scales[side].push_back(random.uniform());
    }
  }
  const auto numbers = [&](Index count) {
    Numbers values(2 * count, random.below(2) == 0);
    for (Index i = 0; i < values.size(); ++i) values.set(i, random.uniform() - 0.5);
    return values;
  };
  matrix->tiles.resize(random.below(5));
  for (Tile& tile : matrix->tiles) {
    for (const Side side : kSides) {
      const Index first = random.below(shape[side]);
      tile.place[side] = {first, first + 1 + random.below(shape[side] - first)};
    }
    tile.entries =
        numbers(random.below(2) * tile.place[kRows].size() * tile.place[kColumns].size());
    for (Both<Numbers>& factors : tile.terms) {
      const Index rank = random.below(6);
      for (const Side side : kSides) factors[side] = numbers(rank * tile.place[side].size());
    }
  }
  return matrix;
}

}  // namespace

Factorization of_one_block(Butterfly butterfly) {
  Factorization result{.sum = {}, .method = butterfly.method};
  result.sum.shape = butterfly.shape;
  result.sum.blocks.push_back({std::make_shared<ButterflyOperator>(std::move(butterfly))});
  return result;
}

Factorization synthetic(std::uint64_t seed) {
  Factorization result = of_one_block(Synthesis(seed).make());
  Random random = Random(seed).stream(0);
  if (random.below(4) == 0) {
    const auto second = std::make_shared<ButterflyOperator>(Synthesis(~seed).make());
    place(second, second->butterfly.shape, result.sum, random);
  }
  if (random.below(2) == 0) {
    const Both<Index> shape{1 + random.below(4), 1 + random.below(4)};
    const auto sparse = std::make_shared<SparseMatrix>();
    for (Index left = random.below(8); left > 0; --left) {
      for (const Side side : kSides) sparse->places[side].push_back(random.below(shape[side]));
      sparse->values.push_back(random.unit());
    }
    place(sparse, shape, result.sum, random);
  }
  if (random.below(2) == 0) {
    const Both<Index> shape{1 + random.below(40), 1 + random.below(40)};
    place(random_tiles(shape, random), shape, result.sum, random);
  }
  if (random.below(4) == 0) std::ranges::reverse(result.sum.blocks);
  result.sum.real = random.below(4) == 0;
  if (random.below(4) == 0) result.grids[kRows] = {1, result.sum.shape[kRows]};
  return result;
}

}  // namespace harness
