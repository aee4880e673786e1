#include "butterfly/workspace.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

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

template <class Real>
class TypedWorkspace final : public Workspace {
 public:
  TypedWorkspace(const Butterfly& butterfly, Index batch, int threads)
      : butterfly_(butterfly),
        batch_(batch),
        stride_(largest_front(butterfly)),
        fronts_{Buffer<Real>(batch * stride_), Buffer<Real>(batch * stride_)},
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
      const auto read = [&](Range points, Weights<Real> weights) {
        load(from, input.column_range(first, count), sign, points, weights);
      };
      apply_leaves<Real>(butterfly_, from, false, read, next, scratch_);
      advance();
      for (Index level = 1; level < std::ssize(butterfly_.wings[from].levels); ++level) {
        apply_level<Real>(butterfly_, from, level, false, current, next, scratch_);
        advance();
      }
      if (junction != nullptr && from == kColumns) cross();
      apply_middle<Real>(butterfly_, from, current, next, scratch_, pause);
      advance();
      if (junction != nullptr && from == kRows) cross();
      for (Index level = std::ssize(butterfly_.wings[to].levels) - 1; level > 0; --level) {
        apply_level<Real>(butterfly_, to, level, true, next, current, scratch_);
        advance();
      }
      const View<Complex> results = output.column_range(first, count);
      if (std::ssize(butterfly_.wings[to].order) < results.rows) {
        for (Index v = 0; v < count; ++v) std::ranges::fill(results.column(v), Complex{});
      }
      const auto write = [&](Range points, Weights<Real> weights) {
        store(to, weights, sign, points, results);
      };
      apply_leaves<Real>(butterfly_, to, true, write, current, scratch_);
    }
  }

 private:
  // Calls body(i, value, scale) for a run of points, whose values lie where no processor can
  // foresee.
  template <class Value, class Body>
  static void for_each_value(const Wing& wing, Range points, Value* values, const Body& body) {
    constexpr Index kAhead = 128;
    const std::span<const Index32> order = wing.order;
    const Complex* scales = wing.scales.data();
    for (Index i = points.first; i < points.last; ++i) {
      const Index ahead = std::min(i + kAhead, std::ssize(order) - 1);
      __builtin_prefetch(values + order[ahead], 0, 2);
      __builtin_prefetch(scales + ahead, 0, 2);
      body(i - points.first, values[order[i]], scales[i]);
    }
  }

  // The factor to take out of each vector, to keep single precision in range.
  void choose_gains(Side side, View<const Complex> input, double sign, Junction* junction) {
    gains_.fill(1);
    if (std::is_same_v<Real, double>) return;
    const Wing& wing = butterfly_.wings[side];
    const std::span<double> gains = std::span(gains_).first(input.columns);
    for (Index v = 0; v < input.columns; ++v) {
      double largest = 0;
      for_each_value(
          wing, {0, std::ssize(wing.order)}, input.column(v).data(),
          [&](Index, const Complex& value, const Complex& scale) {
            const Complex scaled = times({value.real(), sign * value.imag()}, scale);
            largest = std::max({largest, std::abs(scaled.real()), std::abs(scaled.imag())});
          });
      gains[v] = largest;
    }
    if (junction != nullptr) junction->maximize(gains);
    for (double& gain : gains) gain = std::isnormal(gain) ? std::ldexp(1.0, std::ilogb(gain)) : 1;
  }

  void load(Side side, View<const Complex> input, double sign, Range points,
            Weights<Real> weights) const {
    for (Index v = 0; v < weights.count; ++v) {
      for_each_value(
          butterfly_.wings[side], points, input.column(v).data(),
          [sign, inverse = 1 / gains_[v], out = weights.at(v, 0)](Index i, const Complex& value,
                                                                  const Complex& scale) {
            const Complex scaled = times({value.real(), sign * value.imag()}, scale) * inverse;
            out[2 * i] = static_cast<Real>(scaled.real());
            out[2 * i + 1] = static_cast<Real>(scaled.imag());
          });
    }
  }

  void store(Side side, Weights<Real> weights, double sign, Range points,
             View<Complex> output) const {
    for (Index v = 0; v < weights.count; ++v) {
      for_each_value(butterfly_.wings[side], points, output.column(v).data(),
                     [sign, gain = gains_[v], in = weights.at(v, 0)](Index i, Complex& value,
                                                                     const Complex& scale) {
                       const Complex scaled = times({in[2 * i], in[2 * i + 1]}, scale) * gain;
                       value = {scaled.real(), sign * scaled.imag()};
                     });
    }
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
