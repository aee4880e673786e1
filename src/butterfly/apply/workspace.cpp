#include "butterfly/apply/workspace.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/threads.hpp"
#include "butterfly/apply/level.hpp"
#include "butterfly/apply/middle.hpp"
#include "simd/scaling.hpp"

namespace midbf {
namespace {

Index largest_front(const Butterfly& butterfly) {
  // A part's column port is not its wing's output: it has all column boxes, for its own row boxes.
  const auto& [rows, columns] = butterfly.middle.ports;
  Index size = 0;
  if (rows.front.boxes > 0) {
    const Index width = columns.front.width;
    size = columns.front.offset((rows.first_box + rows.front.boxes - 1) & -width,
                                columns.front.boxes) -
           columns.front.offset(rows.first_box & -width, 0);
  }
  for (const Wing& wing : butterfly.wings) {
    for (const Level& level : wing.levels) size = std::max(size, level.front.size());
  }
  // At least a row, so that offsets within one stay in range where every rank is 0.
  return round_up(std::max(size, tile_width(true)), simd::kLanes<float>);
}

ScratchSizes scratch_sizes(const Butterfly& butterfly, Index batch) {
  ScratchSizes sizes = middle_scratch(butterfly, batch);
  for (const Wing& wing : butterfly.wings) sizes.cover(wing_scratch(wing, batch));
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
  TypedWorkspace(const Butterfly& butterfly, Index batch, int threads)
      : butterfly_(butterfly),
        batch_(batch),
        stride_(largest_front(butterfly)),
        fronts_{new_front<Real>(batch * stride_, threads),
                new_front<Real>(batch * stride_, threads)},
        scratch_(threads, Scratch<Real>(scratch_sizes(butterfly, batch))) {}

  Index batch() const override { return batch_; }

  void apply_part(Operation operation, View<const Complex> input, View<Complex> output,
                  FunctionRef<void()> pause, Junction* junction) override {
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const bool conjugate = operation == Operation::kAdjoint;
    for (Index first = 0; first < input.columns; first += batch_) {
      const Index count = std::min(batch_, input.columns - first);
      Weights<Real> current{fronts_[0].data(), stride_, count};
      Weights<Real> next{fronts_[1].data(), stride_, count};
      const auto advance = [&] {
        std::swap(current, next);
        pause();
      };
      const auto exchange = [&] {
        junction->exchange(from, current, next);
        advance();
      };
      choose_gains(from, input.column_range(first, count), conjugate, junction);
      const auto read = [&](Range points, Weights<Real> weights) {
        for (Index v = 0; v < count; ++v) {
          simd::gather(scaling(from, points, 1 / gains_[v], conjugate),
                       input.column(first + v).data(), weights.at(v, 0));
        }
      };
      apply_leaves<Real>(butterfly_, from, false, read, next, scratch_);
      advance();
      for (Index level = 1; level < std::ssize(butterfly_.wings[from].levels); ++level) {
        apply_level<Real>(butterfly_, from, level, false, current, next, scratch_);
        advance();
      }
      if (junction != nullptr && from == kColumns) exchange();
      apply_middle<Real>(butterfly_, from, current, next, scratch_, pause);
      advance();
      if (junction != nullptr && from == kRows) exchange();
      for (Index level = std::ssize(butterfly_.wings[to].levels) - 1; level > 0; --level) {
        apply_level<Real>(butterfly_, to, level, true, next, current, scratch_);
        advance();
      }
      const View<Complex> results = output.column_range(first, count);
      if (std::ssize(butterfly_.wings[to].order) < results.rows) {
        for (Index v = 0; v < count; ++v) std::ranges::fill(results.column(v), Complex{});
      }
      const auto write = [&](Range points, Weights<Real> weights) {
        for (Index v = 0; v < count; ++v) {
          simd::scatter(scaling(to, points, gains_[v], conjugate), weights.at(v, 0),
                        results.column(v).data());
        }
      };
      apply_leaves<Real>(butterfly_, to, true, write, current, scratch_);
    }
  }

 private:
  simd::Scaling scaling(Side side, Range points, double gain, bool conjugate) const {
    const Wing& wing = butterfly_.wings[side];
    return {points.size(), std::span(wing.order).subspan(points.first),
            wing.scales.data() + points.first, gain, conjugate};
  }

  // The factor to take out of each vector, to keep single precision in range.
  void choose_gains(Side side, View<const Complex> input, bool conjugate, Junction* junction) {
    gains_.fill(1);
    if (std::is_same_v<Real, double>) return;
    constexpr Index kRun = 256;  // a page of the stack
    std::array<double, 2 * kRun> scaled;
    const Index size = std::ssize(butterfly_.wings[side].order);
    const std::span<double> gains = std::span(gains_).first(input.columns);
    for (Index v = 0; v < input.columns; ++v) {
      double largest = 0;
      for (Index first = 0; first < size; first += kRun) {
        const Range run{first, std::min(first + kRun, size)};
        simd::gather(scaling(side, run, 1, conjugate), input.column(v).data(), scaled.data());
        for (Index i = 0; i < 2 * run.size(); ++i) largest = std::max(largest, std::abs(scaled[i]));
      }
      gains[v] = largest;
    }
    if (junction != nullptr) junction->maximize(gains);
    for (double& gain : gains) gain = std::isnormal(gain) ? std::ldexp(1.0, std::ilogb(gain)) : 1;
  }

  const Butterfly& butterfly_;
  Index batch_;
  Index stride_;
  std::array<Buffer<Real>, 2> fronts_;
  std::vector<Scratch<Real>> scratch_;
  std::array<double, kLargestBatch> gains_{};
};

}  // namespace

std::unique_ptr<ButterflyWorkspace> ButterflyWorkspace::create(const Butterfly& butterfly,
                                                               Index batch, int threads) {
  if (butterfly.single) return std::make_unique<TypedWorkspace<float>>(butterfly, batch, threads);
  return std::make_unique<TypedWorkspace<double>>(butterfly, batch, threads);
}

Index ButterflyWorkspace::bytes(const Butterfly& butterfly, Index batch, int threads) {
  return (butterfly.single ? 4 : 8) *
         (2 * batch * largest_front(butterfly) + threads * scratch_sizes(butterfly, batch).total());
}

}  // namespace midbf
