#include "butterfly/layout/cost.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "butterfly/bases/sorted_form.hpp"
#include "butterfly/form/front.hpp"

namespace midbf {
namespace {

constexpr double kReadByte = 2.5;         // streamed from memory in each apply
constexpr double kHeldByte = 3.5;         // what saving it is worth beside that
constexpr double kWeightByte = 4.5;       // written to a front and read back
constexpr double kSentByte = 20;          // packed, sent to another process and unpacked
constexpr double kWave = 17;              // a cosine and a sine
constexpr double kMiddleWaves = 1.25;     // beside carriers, which come in whole tiles
constexpr double kThinEntry = 4;          // a matrix entry that meets less than a vector of weights
constexpr double kRow = 70;               // moving one row of a tile
constexpr double kTile = 2500;            // starting on a tile
constexpr double kPair = 2500;            // starting on a pair of the middle
constexpr double kScalar = 200;           // moving one weight in the middle
constexpr double kCallback = 1000;        // one entry from the user
constexpr double kFit = 1.8e6;            // starting on an ID
constexpr double kAppliesPerBuild = 100;  // each of a whole batch

}  // namespace

Cost& Cost::operator+=(const Cost& other) {
  apply += other.apply;
  build += other.build;
  bytes += other.bytes;
  transient = std::max(transient, other.transient);
  return *this;
}

double Cost::total() const { return apply + build + kHeldByte * bytes; }

std::vector<WingCost> CostModel::wing(Side side, int depth,
                                      std::span<const LevelLayout> levels) const {
  const bool single = goal_.single_arithmetic();
  const double real = single ? 4 : 8;
  const SortedForm* phase = family_.phase();
  const double phase_rank = phase != nullptr ? phase->rank() : 0;
  const double parts = phase != nullptr ? 1 : 2;
  // The work of an ID of rank k on c candidates. Large shared ones count for more than they cost,
  // or a gain in the apply that is within the probes' noise could double the build.
  const auto fit_work = [&](double k, double c) {
    const double elimination =
        (phase != nullptr ? std::clamp(k - 75, 8.0, 45 + k / 4) : 28) * std::min(c, 6 * k);
    const double sampling = phase != nullptr ? 11 * (phase_rank + 3 * kWave) : 4 * kCallback;
    return kFit + k * c * (elimination + sampling);
  };
  const Index lanes = tile_width(single) / 2;

  std::vector<Index> sizes(Index{1} << levels.front().depth);
  for (Index b = 0; b < std::ssize(sizes); ++b) {
    sizes[b] = family_.tree(side).box(levels.front().depth, b).size();
  }
  Cost total{.bytes = 20.0 * family_.tree(side).size()};
  bool has_factors = false;
  std::vector<WingCost> result;
  for (const LevelLayout& level : levels) {
    const bool first = result.empty();
    WingCost sums;
    double candidates = 0;
    double entries = 0;
    double fitting = 0;
    for (Index b = 0; b < Index{1} << level.depth; ++b) {
      const auto c = static_cast<double>(first ? sizes[b] : sizes[2 * b] + sizes[2 * b + 1]);
      const double k = level.expected_rank > 0 ? std::min<double>(c, level.expected_rank) : c;
      sizes[b] = static_cast<Index>(k);
      if (c == 0) continue;
      sums.boxes += 1;
      sums.skeleton += k;
      sums.padded += static_cast<double>((sizes[b] + lanes - 1) & -lanes);
      candidates += c;
      entries += parts * k * (c - k);
      fitting += fit_work(k, c);
    }
    const Front front(far_depth(depth, level.depth), level.group_depth, 1, single);
    const auto groups = static_cast<double>(front.groups());
    const auto far = static_cast<double>(front.far_boxes());
    const double tiles = far / static_cast<double>(front.width);
    const double front_bytes = 2 * real * far * sums.skeleton;

    const double stored_real = storage_of(goal_, level, first) == Storage::kDouble ? 8 : 4;
    Cost cost;
    cost.bytes = groups * (stored_real * entries + 8 * candidates + std::ldexp(24, level.depth));
    cost.apply = tiles * (entries * std::max(front.stride() * real / 8, kThinEntry) +
                          candidates * kRow + sums.boxes * kTile) +
                 front_bytes * kWeightByte;
    if (phase != nullptr && far > 1) {
      const double waves = candidates * (first ? far : far / 2);
      if (stores_carriers(front.far_boxes(), phase->rank(), single)) {
        cost.bytes += 2 * real * waves;
      } else {
        cost.apply += shared_ * waves * (phase_rank + kWave);
        cost.bytes += 8 * phase_rank * (far + (std::exchange(has_factors, true) ? 0 : candidates));
      }
    }
    cost.apply += cost.bytes * kReadByte;
    if (level.expected_rank > 0) cost.build = shared_ * groups * fitting / kAppliesPerBuild;
    cost.transient = std::max(cost.bytes + groups * (24 * candidates + 400 * sums.boxes),
                              2 * front_bytes + goal_.reserved_bytes);
    sums.cost = total += cost;
    result.push_back(sums);
  }
  return result;
}

Cost CostModel::middle(const Both<WingCost>& wings, bool stored) const {
  const auto& [rows, columns] = wings;
  const double real = goal_.single_arithmetic() ? 4 : 8;
  const SortedForm* phase = family_.phase();
  Cost cost;
  cost.apply = kPair * rows.boxes * columns.boxes +
               kScalar * (rows.skeleton * columns.boxes + columns.skeleton * rows.boxes);
  if (goal_.distributed) cost.apply += kSentByte * 2 * real * columns.skeleton * rows.boxes;
  if (stored) {
    const double entries = rows.skeleton * columns.skeleton;
    cost.bytes = (goal_.single_storage() ? 8 : 16) * entries + 8 * rows.boxes * columns.boxes;
    cost.apply += entries * 2 * kThinEntry;
    if (phase == nullptr) cost.build = entries * shared_ * kCallback / kAppliesPerBuild;
  } else {
    const double planes =
        phase->rank() + phase->amplitude_rank() * (phase->complex_amplitude() ? 4 : 1);
    const double entries = (rows.padded * columns.skeleton + rows.skeleton * columns.padded) / 2;
    cost.bytes = real * planes * (rows.padded + columns.padded);
    cost.apply += entries * (shared_ * kMiddleWaves * (planes + kWave) + 4) * real / 8;
  }
  cost.apply += cost.bytes * kReadByte;
  return cost;
}

}  // namespace midbf
