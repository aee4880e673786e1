#include "butterfly/workspace.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/threads.hpp"
#include "butterfly/apply_level.hpp"
#include "butterfly/apply_middle.hpp"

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
    size = std::max(size, wing.input.size());
    for (const Level& level : wing.levels) size = std::max(size, level.front.size());
  }
  // At least a row, so that offsets within one stay in range where every rank is 0.
  return round_up(std::max(size, tile_width(true)), simd::kLanes<float>);
}

ScratchSizes scratch_sizes(const Butterfly& butterfly, Index batch) {
  ScratchSizes sizes = middle_scratch(butterfly, batch);
  for (const Wing& wing : butterfly.wings) {
    for (const Level& level : wing.levels) sizes.cover(level_scratch(level));
  }
  return sizes;
}

template <class Real>
class TypedWorkspace final : public Workspace {
 public:
  TypedWorkspace(const Butterfly& butterfly, Index batch, int threads)
      : butterfly_(butterfly),
        batch_(batch),
        stride_(largest_front(butterfly)),
        fronts_{streamed_buffer<Real>(batch * stride_), streamed_buffer<Real>(batch * stride_)},
        scratch_(threads, Scratch<Real>(scratch_sizes(butterfly, batch))) {}

  Index batch() const override { return batch_; }

  void apply(Operation operation, View<const Complex> input, View<Complex> output,
             FunctionRef<void()> pause, Junction* junction) override {
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const double sign = operation == Operation::kAdjoint ? -1 : 1;
    for (Index first = 0; first < input.columns; first += batch_) {
      const Index count = std::min(batch_, input.columns - first);
      Weights<Real> current{fronts_[0].data(), stride_, count};
      Weights<Real> next{fronts_[1].data(), stride_, count};
      const auto advance = [&] {
        std::swap(current, next);
        pause();
      };
      const auto cross = [&] {
        junction->cross(from, current, next);
        advance();
      };
      choose_gains(from, input.column_range(first, count), sign, junction);
      for (Index v = 0; v < count; ++v) {
        load(from, input.column(first + v), sign, gains_[v], current.at(v, 0));
      }
      for (Index level = 0; level < std::ssize(butterfly_.wings[from].levels); ++level) {
        apply_level<Real>(butterfly_, from, level, false, current, next, scratch_);
        advance();
      }
      if (junction != nullptr && from == kColumns) cross();
      apply_middle<Real>(butterfly_, from, current, next, scratch_, pause);
      advance();
      if (junction != nullptr && from == kRows) cross();
      for (Index level = std::ssize(butterfly_.wings[to].levels) - 1; level >= 0; --level) {
        apply_level<Real>(butterfly_, to, level, true, next, current, scratch_);
        advance();
      }
      for (Index v = 0; v < count; ++v) {
        store(to, current.at(v, 0), sign, gains_[v], output.column(first + v));
      }
    }
  }

 private:
  template <class Body>
  void for_each_point(const Wing& wing, const Body& body) const {
    constexpr Index kChunk = 8192;
    const Index count = std::ssize(wing.order);
    parallel_for(static_cast<int>(scratch_.size()), ceil_div(count, kChunk), [&](Index c, int) {
      for (Index i = c * kChunk; i < std::min(count, (c + 1) * kChunk); ++i) body(i);
    });
  }

  static Complex scaled(const Wing& wing, std::span<const Complex> values, double sign, Index i) {
    const Complex value = values[wing.order[i]];
    return times({value.real(), sign * value.imag()}, wing.scales[i]);
  }

  // The factor to take out of each vector, to keep single precision in range.
  void choose_gains(Side side, View<const Complex> input, double sign, Junction* junction) {
    gains_.fill(1);
    if (std::is_same_v<Real, double>) return;
    const Wing& wing = butterfly_.wings[side];
    const std::span<double> gains = std::span(gains_).first(input.columns);
    for (Index v = 0; v < input.columns; ++v) {
      double largest = 0;
      for (Index i = 0; i < std::ssize(wing.order); ++i) {
        const Complex value = scaled(wing, input.column(v), sign, i);
        largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
      }
      gains[v] = largest;
    }
    if (junction != nullptr) junction->maximize(gains);
    for (double& gain : gains) gain = std::isnormal(gain) ? std::ldexp(1.0, std::ilogb(gain)) : 1;
  }

  void load(Side side, std::span<const Complex> values, double sign, double gain,
            Real* weights) const {
    const Wing& wing = butterfly_.wings[side];
    const double inverse = 1 / gain;
    for_each_point(wing, [&](Index i) {
      const Complex value = scaled(wing, values, sign, i) * inverse;
      weights[2 * i] = static_cast<Real>(value.real());
      weights[2 * i + 1] = static_cast<Real>(value.imag());
    });
  }

  void store(Side side, const Real* weights, double sign, double gain,
             std::span<Complex> values) const {
    const Wing& wing = butterfly_.wings[side];
    if (wing.order.size() < values.size()) std::ranges::fill(values, Complex{});
    for_each_point(wing, [&](Index i) {
      const Complex value = times({weights[2 * i], weights[2 * i + 1]}, wing.scales[i]) * gain;
      values[wing.order[i]] = {value.real(), sign * value.imag()};
    });
  }

  const Butterfly& butterfly_;
  Index batch_;
  Index stride_;
  std::array<Buffer<Real>, 2> fronts_;
  std::vector<Scratch<Real>> scratch_;
  std::array<double, kLargestBatch> gains_{};
};

}  // namespace

std::unique_ptr<Workspace> Workspace::create(const Butterfly& butterfly, Index batch, int threads) {
  batch = std::clamp<Index>(batch, 1, kLargestBatch);
  if (butterfly.single) return std::make_unique<TypedWorkspace<float>>(butterfly, batch, threads);
  return std::make_unique<TypedWorkspace<double>>(butterfly, batch, threads);
}

Index Workspace::bytes(const Butterfly& butterfly, Index batch, int threads) {
  batch = std::clamp<Index>(batch, 1, kLargestBatch);
  return (butterfly.single ? 4 : 8) *
         (2 * batch * largest_front(butterfly) + threads * scratch_sizes(butterfly, batch).total());
}

}  // namespace midbf
