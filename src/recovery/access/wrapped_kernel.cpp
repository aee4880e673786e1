#include "recovery/access/wrapped_kernel.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "base/error.hpp"
#include "base/turns.hpp"
#include "recovery/access/large_entry.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "simd/angles.hpp"

namespace midbf {
namespace {

// Of a line's largest entry. The plan's root is kept down to this, since another needs a new tree.
constexpr double kFairRoot = kStrong * kStrong;
// In turns of the squared phase: neighbouring lines that differ by more than this in a step are
// wild.
constexpr double kWildStep = 0.15;
constexpr Index kFewestWildSteps = 4;  // fewer are accidents
// Times the level at which steps are wild: from there on, noise turns the phase by a hundredth.
constexpr double kNoiseFloor = 25;

std::vector<Index> stronger_than(std::span<const Complex> line, double floor) {
  std::vector<Index> points;
  points.reserve(line.size());
  for (Index i = 0; i < std::ssize(line); ++i) {
    if (magnitude(line[i]) > floor) points.push_back(i);
  }
  return points;
}

}  // namespace

std::vector<Edge> strong_first(std::vector<Edge> edges, std::span<const double> strengths) {
  if (strengths.empty()) return edges;
  std::ranges::stable_sort(edges, std::greater(), [&](Edge edge) {
    return std::ilogb(std::min(strengths[edge.a], strengths[edge.b]));
  });
  return edges;
}

WrappedKernel::WrappedKernel(const Kernel& kernel, const Plan& plan, Reading reading,
                             double flatness, Context& context)
    : kernel_(kernel),
      plan_(plan),
      context_(context),
      reading_(reading),
      flatness_(flatness),
      memory_(context.budget(),
              96.0 * static_cast<double>(kernel.size(kRows) + kernel.size(kColumns)),
              "the root row and column") {
  context.spend(steps(30 * (kernel.size(kRows) + kernel.size(kColumns))));
  const std::optional<Both<Index>> roots = choose_roots();
  if (!roots) return;
  const double in_rows = find_noise(kRows, *roots);
  floor_ = noise_floor_ = std::max(in_rows, find_noise(kColumns, *roots));
  reading_.noisy_when_weak = reading_.noisy_when_weak || floor_ > 0;
  for (const Side side : kSides) keep_live(side, *roots);
  if (reading_.noisy_when_weak && floor_ == 0) {
    // The root lines have a phase everywhere, which is all that is known about the noise.
    floor_ = std::numeric_limits<double>::infinity();
    for (const Side side : kSides) {
      floor_ = std::min(floor_, magnitude(std::ranges::min(scales_[side], {}, magnitude)) / 2);
    }
  }
  const Complex corner = scales_[kRows][root(kRows)];
  for (Complex& scale : scales_[kColumns]) scale /= corner;
  for (double& strength : strengths_[kColumns]) strength /= std::abs(corner);
  phases_.emplace(sizes(), context.budget());
  magnitudes_.emplace(sizes(), context.budget());
  for (const Side side : kSides) {
    inverses_[side].reserve(scales_[side].size());
    for (const Complex scale : scales_[side]) inverses_[side].push_back(reciprocal(scale));
    fetched_[side].push_back(root(side));
    phases_->add(side, root(side), Buffer<double>(phases_->length(side), 0.0));
    raw_[side].erase((*roots)[side]);
  }
}

const Buffer<Complex>& WrappedKernel::raw_line(Side side, Index index) {
  if (!raw_[side].contains(index)) {
    read_kernel_lines(kernel_, side, {&index, 1}, context_,
                      [&](Index, std::span<const Complex> line) {
                        raw_[side][index].assign(line.begin(), line.end());
                      });
  }
  return raw_[side][index];
}

// The plan's roots, or else the most central points that are strong.
std::optional<Both<Index>> WrappedKernel::choose_roots() {
  Both<Index> roots{plan_.path(kRows).root(), plan_.path(kColumns).root()};
  const auto is_dead = [&](Side side) {
    return largest_magnitude(raw_line(side, roots[side])) == 0;
  };
  if (is_dead(kRows) && is_dead(kColumns)) {
    const auto found = find_large_entry(kernel_, context_.random(Stage::kPlan), context_);
    if (!found) return std::nullopt;
    roots = *found;
  }
  // A masked line may hold rounding errors, which point anywhere, so this can take a few rounds.
  for (int round = 0; round < 3; ++round) {
    for (const Side side : kSides) {
      const Buffer<Complex>& line = raw_line(opposite(side), roots[opposite(side)]);
      const double largest = largest_magnitude(line);
      if (largest == 0 || magnitude(line[roots[side]]) > kFairRoot * largest) continue;
      roots[side] = central_point(plan_.graph(side).points, stronger_than(line, kStrong * largest));
    }
  }
  for (const Side side : kSides) {
    if (raw_line(side, roots[side])[roots[opposite(side)]] != 0.0) continue;
    throw Error(Status::kRecovery,
                "a row and a column disagree about their common entry; check that the backward "
                "callback is the transpose or the adjoint of the forward one",
                Cause::kNotLowRank);
  }
  return roots;
}

// The root line and its neighbour have almost the same steps. Where weak entries differ wildly
// and strong ones do not, the weak ones are noise.
double WrappedKernel::find_noise(Side side, Both<Index> roots) {
  const Buffer<Complex>& line = raw_line(side, roots[side]);
  const double weak = kFaint * largest_magnitude(line);
  if (std::ranges::none_of(line, [&](Complex z) { return z != 0.0 && magnitude(z) < weak; }))
    return 0;
  const Buffer<Complex>& crossing = raw_line(opposite(side), roots[opposite(side)]);
  const std::vector<Node>& order = plan_.path(side).order;
  Index neighbour = roots[side];
  double least = std::numeric_limits<double>::infinity();
  for (const Node i : order) {
    const double gap = plan_.graph(side).distance(i, roots[side]);
    if (i == roots[side] || gap >= least) continue;
    if (magnitude(crossing[i]) < kFairRoot * magnitude(crossing[roots[side]])) continue;
    std::tie(neighbour, least) = std::pair(i, gap);
  }
  const Buffer<Complex>& next = raw_line(side, neighbour);
  const std::vector<Node>& parent = plan_.path(opposite(side)).parent;
  std::vector<double> wild;  // the weaker end of each edge with a wild step
  for (Index j = 0; j < std::ssize(line); ++j) {
    if (parent[j] < 0) continue;
    const double weaker = std::min(magnitude(line[j]), magnitude(line[parent[j]]));
    if (weaker >= weak || weaker <= kNegligible * weak) continue;
    const double step = turns_of(next[j] / line[j] * (line[parent[j]] / next[parent[j]]));
    if (std::abs(wrap(2 * step)) > kWildStep)
      wild.push_back(weaker);  // a change of sign is not wild
  }
  if (std::ssize(wild) < kFewestWildSteps) return 0;
  // A jump or a long edge can be wild too, but noise is wild at most edges below its level.
  std::ranges::sort(wild);
  const double level = wild[wild.size() / 2];
  const auto below = std::ranges::count_if(
      line, [&](Complex z) { return magnitude(z) > kNegligible * weak && magnitude(z) <= level; });
  return 2 * std::ssize(wild) < below ? 0 : std::min(kNoiseFloor * level, weak);
}

void WrappedKernel::keep_live(Side side, Both<Index> roots) {
  const Buffer<Complex>& line = raw_line(opposite(side), roots[opposite(side)]);
  const double corner = magnitude(line[roots[side]]);
  live_[side] = stronger_than(line, std::clamp(floor_, kNegligible * corner, corner / 2));
  scales_[side].reserve(live_[side].size());
  for (const Index i : live_[side]) scales_[side].push_back(line[i]);
  for (const Complex scale : scales_[side]) {
    if (reading_.noisy_when_weak) strengths_[side].push_back(std::abs(scale));
  }
  const Index root = std::ranges::lower_bound(live_[side], roots[side]) - live_[side].begin();
  const bool masked = live_[side].size() < line.size();
  if (!masked && !reading_.noisy_when_weak && root == plan_.path(side).root()) {
    paths_[side] = plan_.path(side);
    return;
  }
  context_.spend(steps(20 * std::ssize(plan_.graph(side).edges)));
  if (masked) {
    graphs_[side] = contract(plan_.graph(side), live_[side]);
    graphs_[side]->sort_by_length();
  }
  paths_[side] =
      recovery_path(graph(side).size(), strong_first(graph(side).edges, strengths_[side]), root);
}

void WrappedKernel::fetch(Side side, Indices indices) {
  std::vector<Index> wanted;
  for (const Index index : indices) {
    if (std::ranges::count(fetched_[side], index) > 0) continue;
    fetched_[side].push_back(index);
    if (const auto known = raw_[side].extract(live_[side][index])) {
      split(side, index, known.mapped());
    } else {
      wanted.push_back(live_[side][index]);
    }
  }
  const auto take = [&](Index i, std::span<const Complex> line) {
    split(side, std::ranges::lower_bound(live_[side], i) - live_[side].begin(), line);
  };
  if (!wanted.empty()) room_.widen(kernel_, context_.budget());
  read_kernel_lines(kernel_, side, wanted, context_, take, room_);
}

void WrappedKernel::split(Side side, Index index, std::span<const Complex> line) {
  const std::vector<Index>& live = live_[opposite(side)];
  const std::vector<Complex>& inverses = inverses_[opposite(side)];
  const Complex inverse = inverses_[side][index];
  const Index size = std::ssize(live);
  context_.spend(steps(4 * size));
  Buffer<double> turns = unset_buffer<double>(size);
  // Most kernels are separable, and their moduli need not leave the cache.
  Buffer<double> moduli = unset_buffer<double>(magnitudes_->counts() == Both<Index>{} ? 0 : size);
  std::vector<double> departures(ceil_div(size, kChunk));  // of the moduli from 1
  const auto convert = [&](Index first, Index count) {
    const bool masked = live[first + count - 1] - live[first] >= count;
    Buffer<Complex> packed(masked ? count : 0);
    for (Index k = 0; k < std::ssize(packed); ++k) packed[k] = line[live[first + k]];
    std::array<double, kChunk> unwanted;
    departures[first / kChunk] =
        simd::convert({.count = count,
                       .values = masked ? packed.data() : &line[live[first]],
                       .factors = &inverses[first],
                       .factor = inverse,
                       .floor = floor_,
                       .moduli = moduli.empty() ? unwanted.data() : &moduli[first],
                       .turns = &turns[first]});
    for (Index j = first; j < first + count && reading_.squared; ++j) turns[j] *= 2;
  };
  for_chunks(context_, size, convert);
  const double departure = std::ranges::max(departures);
  if (departure > 1 / kNegligible) {
    throw Error(Status::kRecovery,
                "the amplitude varies over more than a hundred orders of magnitude, and not along "
                "rows or columns; factorize straight from entries",
                Cause::kNotLowRank);
  }
  if (!reading_.squared && departure > flatness_) {
    if (moduli.empty()) {
      moduli = unset_buffer<double>(size);
      for_chunks(context_, size, convert);
    }
    magnitudes_->add(side, index, std::move(moduli));
  }
  phases_->add(side, index, std::move(turns));
}

}  // namespace midbf
