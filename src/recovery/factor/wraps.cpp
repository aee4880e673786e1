#include "recovery/factor/wraps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/graph.hpp"
#include "kernel/values.hpp"

namespace midbf {
namespace {

// A line that wraps takes nearly all of a turn: it comes close to both ends, slowly or often.
constexpr double kNearlyATurn = 0.9;

// Whether a neighbour of the point is more than half a turn away from it.
bool falls_away(const Matrix<double>& points, std::span<const double> line, Index point) {
  std::vector<std::pair<double, Index>> near(points.columns());
  for (Index i = 0; i < points.columns(); ++i) {
    near[i] = {squared_distance(&points(0, i), &points(0, point), points.rows()), i};
  }
  // Enough of them to lie on all sides of it.
  const auto last = near.begin() + std::min(4 * points.rows(), points.columns() - 1);
  std::ranges::nth_element(near, last);
  return std::any_of(near.begin(), last + 1, [&](const auto& other) {
    return std::abs(line[other.second] - line[point]) > 0.5;
  });
}

class WaveKernel final : public Kernel {
 public:
  WaveKernel(const Kernel& inner, const LowRankForm& mask)
      : Kernel(inner.point_sets()), inner_(inner), mask_(mask) {}

  Access access() const override {
    return {.entries = inner_.access().entries, .concurrent = inner_.access().concurrent};
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    Matrix<double> turns(out.rows, out.columns, Unset{});
    inner_.phases(rows, columns, turns);
    finish(turns, kColumns, columns, rows, out);
  }
  void lines(Side side, Indices indices, View<Complex> out) const override {
    Matrix<double> turns(out.rows, out.columns, Unset{});
    inner_.phase_lines(side, indices, turns);
    finish(turns, side, indices, all_indices(out.rows), out);
  }

 private:
  void finish(View<const double> turns, Side side, Indices indices, Indices others,
              View<Complex> out) const {
    exponentiate(turns, out);
    if (!inner_.access().amplitude) return;
    for (Index k = 0; k < out.columns; ++k) {
      const bool masked = mask_.sides[side].scales[indices[k]] == 0.0;
      for (Index i = 0; i < out.rows; ++i) {
        if (masked || mask_.sides[opposite(side)].scales[others[i]] == 0.0) out(i, k) = 0;
      }
    }
  }

  const Kernel& inner_;
  const LowRankForm& mask_;
};

}  // namespace

// Angles in single precision may overshoot a turn by their rounding.
bool WrapDetector::within_a_turn() const {
  return highest_ - lowest_ <= 1 + 4 * std::numeric_limits<float>::epsilon();
}

void WrapDetector::see(const Points& points, std::span<const double> line) {
  if (!within_a_turn()) return;
  const auto [low, high] = std::ranges::minmax_element(line);
  lowest_ = std::min(lowest_, *low);
  highest_ = std::max(highest_, *high);
  // Only a line wider than all before it is searched, so a true phase pays for very few.
  const double width = *high - *low;
  if (!within_a_turn() || seen_wrap_ || width <= std::max(widest_, kNearlyATurn)) return;
  widest_ = width;
  const Matrix<double> normalized = points.normalized();
  seen_wrap_ = falls_away(normalized, line, low - line.begin()) ||
               falls_away(normalized, line, high - line.begin());
}

SharedKernel make_wave_kernel(const Kernel& kernel, const LowRankForm& mask) {
  return std::make_shared<WaveKernel>(kernel, mask);
}

}  // namespace midbf
