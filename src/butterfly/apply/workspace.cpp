#include "butterfly/apply/workspace.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/threads.hpp"
#include "butterfly/apply/level.hpp"
#include "butterfly/apply/middle.hpp"
#include "butterfly/apply/pair.hpp"
#include "simd/scaling.hpp"

namespace midbf {
namespace {

ScratchSizes scratch_sizes(const Butterfly& butterfly, Index batch) {
  ScratchSizes sizes = pair_scratch(butterfly, batch);
  for (const Wing& wing : butterfly.wings) sizes.cover(wing_scratch(wing, butterfly, batch));
  return sizes;
}

// Fresh pages are slow to fault in, so all threads share the clearing.
template <class Real>
Buffer<Real> new_front(Index size, int threads) {
  constexpr Index kTask = Index{1} << 19;  // at least a huge page
  Buffer<Real> front = unset_buffer<Real>(size);
  parallel_for(threads, ceil_div(size, kTask), [&](Index task, int) {
    std::fill_n(&front[task * kTask], std::min(kTask, size - task * kTask), Real{0});
  });
  return front;
}

template <class Real>
class TypedWorkspace final : public ButterflyWorkspace {
 public:
  TypedWorkspace(const Butterfly& butterfly, Index batch, int threads, WalkOptions options)
      : butterfly_(butterfly),
        batch_(batch),
        walk_(butterfly, batch, threads, options),
        sizes_(walk_.buffer_sizes()),
        scratch_(threads, Scratch<Real>(scratch_sizes(butterfly, batch))) {
    for (int i = 0; i < ApplyWalk::kBuffers; ++i)
      buffers_[i] = new_front<Real>(batch * sizes_[i], threads);
  }

  Index batch() const override { return batch_; }

  void apply_part(Operation operation, Inputs input, Outputs output, FunctionRef<void()> pause,
                  Junction* junction) override {
    for (Index first = 0; first < input.columns; first += batch_) {
      const Index count = std::min(batch_, input.columns - first);
      apply_batch(operation, input.column_range(first, count), output.column_range(first, count),
                  pause, junction);
    }
  }

 private:
  void apply_batch(Operation operation, Inputs input, Outputs output, FunctionRef<void()> pause,
                   Junction* junction) {
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const bool conjugate = operation == Operation::kAdjoint;
    const Index count = input.columns;
    choose_gains(from, input, conjugate, junction);
    if (std::ssize(butterfly_.wings[to].order) < output.rows) output.clear();
    const auto visit = [&](const ApplyWalk::Visit& next) {
      run_step(next, from, count, pause, [&](Range points, Weights<Real> weights) {
        for (Index v = 0; v < count; ++v) {
          if (next.step.side == from) {
            simd::gather(scaling(from, points, 1 / gains_[v], conjugate), input.column_range(v, 1),
                         weights.at(v, 0));
          } else {
            simd::scatter(scaling(to, points, gains_[v], conjugate), weights.at(v, 0),
                          output.column_range(v, 1), next.again);
          }
        }
      });
      pause();
    };
    walk_.run(from, visit, [&](int source, int target) {
      junction->exchange(from, buffer(source, count), buffer(target, count));
    });
  }

  Weights<Real> buffer(int index, Index count) {
    return {buffers_[index].data(), sizes_[index], count};
  }

  void run_step(const ApplyWalk::Visit& visit, Side from, Index count, FunctionRef<void()> pause,
                FunctionRef<void(Range, Weights<Real>)> points) {
    const auto end = [&](Side side) {
      return WindowWeights<Real>{visit.ends[side].window, buffer(visit.ends[side].buffer, count)};
    };
    const ApplyStep& step = visit.step;
    if (step.level == ApplyStep::kMiddle) {
      Both<Range> boxes;
      for (const Side side : kSides) {
        boxes[side] = visit.region[side].of(butterfly_.middle.ports[side].front.boxes);
      }
      apply_middle<Real>(butterfly_, from, boxes, {end(kRows), end(kColumns)}, scratch_, pause);
      return;
    }
    const Wing& wing = butterfly_.wings[step.side];
    const DirectedLevel level{.butterfly = butterfly_,
                              .wing = wing,
                              .level = wing.levels[step.level],
                              .first = step.level == 0,
                              .transposed = step.side != from};
    const BoxPairs pairs = pairs_in(level.level.front, step.side, visit.region);
    if (level.first) {
      apply_leaves<Real>(level, pairs, points, end(opposite(step.side)), scratch_);
    } else {
      apply_level<Real>(level, pairs, end(step.side), end(opposite(step.side)), scratch_);
    }
  }

  simd::Scaling scaling(Side side, Range points, double gain, bool conjugate) const {
    const Wing& wing = butterfly_.wings[side];
    return {points.size(), std::span(wing.order).subspan(points.first),
            wing.scales.data() + points.first, gain, conjugate};
  }

  // The factor to take out of each vector, to keep single precision in range.
  void choose_gains(Side side, Inputs input, bool conjugate, Junction* junction) {
    gains_.fill(1);
    if (std::is_same_v<Real, double>) return;
    constexpr Index kRun = 256;  // a page of the stack
    std::array<double, 2 * kRun> scaled;
    const Index size = std::ssize(butterfly_.wings[side].order);
    const std::span<double> gains = std::span(gains_).first(input.columns);
    for (Index v = 0; v < input.columns; ++v) {
      std::array<double, 2 * kRun> largest{};  // one maximum would be one long chain
      for (Index first = 0; first < size; first += kRun) {
        const Range run{first, std::min(first + kRun, size)};
        simd::gather(scaling(side, run, 1, conjugate), input.column_range(v, 1), scaled.data());
        for (Index i = 0; i < 2 * run.size(); ++i) {
          largest[i] = std::max(largest[i], std::abs(scaled[i]));
        }
      }
      gains[v] = std::ranges::max(largest);
    }
    if (junction != nullptr) junction->maximize(gains);
    for (double& gain : gains) gain = std::isnormal(gain) ? std::ldexp(1.0, std::ilogb(gain)) : 1;
  }

  const Butterfly& butterfly_;
  Index batch_;
  ApplyWalk walk_;
  std::array<Index, ApplyWalk::kBuffers> sizes_;
  std::array<Buffer<Real>, ApplyWalk::kBuffers> buffers_;
  std::vector<Scratch<Real>> scratch_;
  std::array<double, kLargestBatch> gains_{};
};

}  // namespace

std::unique_ptr<ButterflyWorkspace> ButterflyWorkspace::create(const Butterfly& butterfly,
                                                               Index batch, int threads,
                                                               WalkOptions options) {
  if (butterfly.single)
    return std::make_unique<TypedWorkspace<float>>(butterfly, batch, threads, options);
  return std::make_unique<TypedWorkspace<double>>(butterfly, batch, threads, options);
}

Index ButterflyWorkspace::bytes(const Butterfly& butterfly, Index batch, int threads,
                                WalkOptions options) {
  const auto sizes = ApplyWalk(butterfly, batch, threads, options).buffer_sizes();
  return (butterfly.single ? 4 : 8) * (batch * std::reduce(sizes.begin(), sizes.end()) +
                                       threads * scratch_sizes(butterfly, batch).total());
}

}  // namespace midbf
