#include "butterfly/apply/walk.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace midbf {
namespace {

// The bytes of the subtrees that one thread takes together. Two such buffers and a matrix fit in a
// second-level cache.
constexpr double kCachedBytes = 1 << 18;
// For each of several threads. They meet after every step, which must be long enough to hide that.
constexpr double kSharedBytes = 1 << 21;
// However many threads there are, the two buffers for subtrees stay smaller than the cut.
constexpr Index kFewestRuns = 4;

// For a cut of so many bytes, in a butterfly with so many rows and columns together.
Index wanted_passes(double cut_bytes, double points) {
  // Each pass reads the input and the leaves' bases again, and makes the tiles near the leaves
  // narrower. That is only worth it for a cut that is large, and larger than twice the vectors.
  constexpr double kSmallBytes = 1 << 26;
  constexpr Index kMostPasses = 8;
  const double allowed = std::max(kSmallBytes, 2 * sizeof(Complex) * points);
  Index passes = 1;
  while (passes < kMostPasses && cut_bytes > allowed * static_cast<double>(passes)) passes *= 2;
  return passes;
}

}  // namespace

BoxPairs pairs_in(const Front& front, Side side, const Region& region) {
  // Two far boxes with one parent have one carrier between them, so they stay together.
  const Index siblings = std::min<Index>(front.width, 2);
  const Range far = region[opposite(side)].of(front.far_boxes());
  return {{far.first & -siblings, round_up(far.last, siblings)}, region[side].of(front.boxes)};
}

double expected_workspace(double front_bytes, double tiles, double points, bool part) {
  const auto passes = static_cast<double>(wanted_passes(front_bytes, points));
  const double cuts = part ? 2 : 1 / std::min(passes, std::max(tiles, 1.0));
  // At the best cut there are about as many boxes as tiles.
  return front_bytes * (cuts + 2 / std::sqrt(std::max(tiles, 4.0)));
}

ApplyWalk::ApplyWalk(const Butterfly& butterfly, Index batch, int threads, WalkOptions options)
    : butterfly_(butterfly),
      part_(options.part),
      middle_(std::ssize(butterfly.wings[kColumns].levels)) {
  for (Index level = 0; level < middle_; ++level) steps_.push_back({kColumns, level});
  steps_.emplace_back();
  for (Index level = std::ssize(butterfly.wings[kRows].levels) - 1; level >= 0; --level) {
    steps_.push_back({kRows, level});
  }

  const Index end = std::ssize(steps_);
  const double real_bytes = butterfly.single ? sizeof(float) : sizeof(double);
  const auto add_legs = [&](Range steps, Range fronts) {
    const Index cut = best_cut(steps, fronts);
    for (const Leg& leg : split(steps, cut)) {
      if (leg.steps.size() > 0) legs_.push_back(leg);
    }
    return cut;
  };
  if (part_) {
    add_legs({0, middle_}, {1, middle_ + 1});
    add_legs({middle_, end}, {middle_ + 1, end});
  } else {
    const Index cut = add_legs({0, end}, {1, end});
    const Front& front = front_at(cut);
    const auto points = static_cast<double>(butterfly.shape[kRows] + butterfly.shape[kColumns]);
    passed_ = opposite(side_of(cut));
    const double bytes = real_bytes * static_cast<double>(front.size());
    passes_ = std::min(options.passes > 0 ? options.passes : wanted_passes(bytes, points),
                       front.tiles(front.far_boxes()));
  }

  const double wanted = threads > 1 ? threads * kSharedBytes : kCachedBytes;
  int buffer = 1;
  for (Leg& leg : legs_) {
    const double each = real_bytes * static_cast<double>(batch) * subtree_size(leg);
    const Index runs = kFewestRuns * passes_;
    while (2 * static_cast<double>(leg.together) * each <= wanted &&
           2 * leg.together * runs <= leg.subtrees) {
      leg.together *= 2;
    }
    if (leg.steps.size() == 1) leg.together = std::max<Index>(leg.subtrees, 1);
    if (part_ && leg.steps.first == middle_) buffer = 1 - buffer;
    leg.buffers[kColumns] = buffer;
    leg.buffers[kRows] = buffer = 1 - buffer;
  }
}

const Front& ApplyWalk::front_at(Index front) const {
  const ApplyStep& step = steps_[side_of(front) == kColumns ? front - 1 : front];
  return butterfly_.wings[step.side].levels[step.level].front;
}

std::array<ApplyWalk::Leg, 2> ApplyWalk::split(Range steps, Index cut) const {
  const Front& front = front_at(cut);
  const auto subtrees = [&](Side side) {
    return side == side_of(cut) ? front.boxes : front.tiles(front.far_boxes());
  };
  return {Leg{{steps.first, cut}, kColumns, subtrees(kColumns)},
          Leg{{cut, steps.last}, kRows, subtrees(kRows)}};
}

// The mean size of a subtree's weights, on the largest front within the leg.
double ApplyWalk::subtree_size(const Leg& leg) const {
  Index size = 0;
  for (Index front = leg.steps.first + 1; front < leg.steps.last; ++front) {
    size = std::max(size, front_at(front).size());
  }
  return static_cast<double>(size) / static_cast<double>(std::max<Index>(leg.subtrees, 1));
}

// The front that leaves the smallest subtrees.
Index ApplyWalk::best_cut(Range steps, Range fronts) const {
  Index best = fronts.first;
  double least = std::numeric_limits<double>::infinity();
  for (Index cut = fronts.first; cut < fronts.last; ++cut) {
    const auto [before, after] = split(steps, cut);
    const double size = subtree_size(before) + subtree_size(after);
    if (size >= least) continue;
    least = size;
    best = cut;
  }
  return best;
}

ApplyWalk::Place ApplyWalk::place(const Leg& leg, Index front, const Region& pass,
                                  const Region& region) const {
  if (front == 0 || front == std::ssize(steps_)) return {{butterfly_.wings[kRows].input, {}}, -1};
  if (part_ && front == middle_ && front == leg.steps.first) {
    // The port has all column boxes against the part's own row boxes.
    const auto& [rows, columns] = butterfly_.middle.ports;
    const Range own{rows.first_box, rows.first_box + rows.front.boxes};
    return {{columns.front, {own, {0, columns.front.boxes}}}, leg.buffers[kColumns]};
  }
  const auto window = [&](const Region& held) {
    return Window(front_at(front), pairs_in(front_at(front), side_of(front), held));
  };
  if (front == leg.steps.first) return {window(pass), leg.buffers[kColumns]};
  if (front == leg.steps.last) return {window(pass), leg.buffers[kRows]};
  return {window(region), 2 + static_cast<int>(front % 2)};
}

void ApplyWalk::run_leg(const Leg& leg, Side from, const Region& pass,
                        FunctionRef<void(const Visit&)> visit) const {
  if (leg.subtrees == 0) return;
  const Range subtrees = pass[leg.divided].of(leg.subtrees);
  const bool again = leg.divided != passed_ && pass[passed_].first > 0;
  Region region = pass;
  for (Index first = subtrees.first; first < subtrees.last; first += leg.together) {
    region[leg.divided] = {first, std::min(first + leg.together, subtrees.last), leg.subtrees};
    for (Index i = 0; i < leg.steps.size(); ++i) {
      const Index step = from == kColumns ? leg.steps.first + i : leg.steps.last - 1 - i;
      visit({steps_[step],
             region,
             {place(leg, step + 1, pass, region), place(leg, step, pass, region)},
             again});
    }
  }
}

void ApplyWalk::run(Side from, FunctionRef<void(const Visit&)> visit,
                    FunctionRef<void(int, int)> exchange) const {
  for (Index index = 0; index < passes_; ++index) {
    Region pass;
    pass[passed_] = {index, index + 1, passes_};
    for (std::size_t i = 0; i < legs_.size(); ++i) {
      const Leg& leg = legs_[from == kColumns ? i : legs_.size() - 1 - i];
      const bool joins = part_ && leg.steps.first == middle_;
      const int port = leg.buffers[kColumns];
      if (joins && from == kColumns) exchange(1 - port, port);
      run_leg(leg, from, pass, visit);
      if (joins && from == kRows) exchange(port, 1 - port);
    }
  }
}

std::array<Index, ApplyWalk::kBuffers> ApplyWalk::buffer_sizes() const {
  std::array<Index, kBuffers> sizes{};
  const auto cover = [&](const Place& place) {
    if (place.buffer < 0) return;
    // At least a row, so that offsets within one stay in range where every rank is 0.
    const Index size = std::max(place.window.size(), tile_width(true));
    sizes[place.buffer] = std::max(sizes[place.buffer], round_up(size, simd::kLanes<float>));
  };
  run(
      kColumns, [&](const Visit& visit) { std::ranges::for_each(visit.ends, cover); },
      [](int, int) {});
  // The two take turns as the exchange's messages.
  if (part_) sizes[0] = sizes[1] = std::max(sizes[0], sizes[1]);
  return sizes;
}

}  // namespace midbf
