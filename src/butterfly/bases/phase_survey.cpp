// The net of far points for shared bases. A basis sees nothing of a far point but the residual
// phase that its offset from its box's centre makes across a near box, and its amplitude. Most far
// points are alike in that. The rare ones on the fringe decide the rank: just outside its samples,
// a basis's error grows steeply.
#include <algorithm>
#include <cmath>
#include <functional>

#include "butterfly/bases/sorted_form.hpp"
#include "geometry/box_samples.hpp"
#include "linalg/blas.hpp"
#include "linalg/qr.hpp"

namespace midbf {
namespace {

constexpr Index kPlaceAxes = std::tuple_size_v<Signature>;
constexpr Index kAmplitudeAxes = 2;  // the last ones, if there is an amplitude
// Near and far points that suffice to find so few axes.
constexpr Index kAxisSamples = 8 * kPlaceAxes;
constexpr Index kPlacesAtOnce = 256;  // their offsets stay in cache

// The differences between the factors of random pairs of points, each within a box of `depth`.
Matrix<double> steps_within_boxes(const SortedForm& form, Side side, int depth, Random& random) {
  const BoxTree& tree = form.tree(side);
  Matrix<double> steps(form.rank(), kAxisSamples);
  for (Index s = 0; s < kAxisSamples && tree.size() > 0; ++s) {
    const Index point = random.below(tree.size());
    const Range box = tree.box(depth, tree.box_at(depth, point));
    std::ranges::transform(form.factors(side).column(point),
                           form.factors(side).column(box.first + random.below(box.size())),
                           steps.column(s).begin(), std::minus());
  }
  return steps;
}

// Its columns take an offset to uncorrelated parts of its residual phase along the steps, the
// largest first. Those beyond `count`, or beyond what the phase has, are 0.
Matrix<double> residual_axes(const Matrix<double>& steps, const Matrix<double>& offsets,
                             Index count) {
  Matrix<double> axes(steps.rows(), kPlaceAxes);
  Matrix<double> turns(steps.columns(), offsets.columns());
  gemm<double>(Op::kTranspose, steps, Op::kNone, offsets, turns);
  const double total = squared_norm(turns.view());
  if (!std::isnormal(total)) return axes;
  Matrix<double> r(turns.rows(), turns.rows());
  gram<double>(Op::kNone, turns, r);
  constexpr double kGramRounding = 1e-14;
  const PivotedRank factor = pivoted_cholesky(r.view(), kGramRounding * total);
  count = std::min(count, factor.rank);
  Matrix<double> mixing(count, count);
  for (Index q = 0; q < count; ++q) {
    mixing(q, q) = std::sqrt(squared_norm(r.view().block(q, q, 1, r.columns() - q)) / total);
  }
  solve_upper<double>(r.view().block(0, 0, count, count), mixing);
  gemm<double>(Op::kNone, select_columns(steps.view(), Indices(factor.order).first(count)),
               Op::kNone, mixing, axes.view().column_range(0, count));
  return axes;
}

// Scales the axes [first, last) so that the longest reaches to 1. The powers of a residual phase
// that matter grow far more slowly than its size, so a thin axis gets the root of its length.
void balance_axes(Buffer<Signature>& places, Index first, Index last) {
  Signature reach{};
  for (const Signature& place : places) {
    for (Index q = 0; q < kPlaceAxes; ++q) reach[q] = std::max(reach[q], std::abs(place[q]));
  }
  const double longest = *std::max_element(reach.begin() + first, reach.begin() + last);
  Signature scales;
  scales.fill(1);
  for (Index q = first; q < last; ++q) {
    if (std::isnormal(reach[q])) scales[q] = static_cast<float>(1 / std::sqrt(reach[q] * longest));
  }
  for (Signature& place : places) {
    for (Index q = 0; q < kPlaceAxes; ++q) place[q] *= scales[q];
  }
}

float finite_single(double value) { return static_cast<float>(std::clamp(value, -1e30, 1e30)); }

Buffer<Signature> offset_places(const SortedForm& form, Side far, int depth, Indices points,
                                const Matrix<double>& axes) {
  Buffer<Signature> places(points.size());
  Matrix<double> room(form.rank(), kPlacesAtOnce, Unset{});
  Matrix<double> parts(kPlaceAxes, kPlacesAtOnce);
  for (Index first = 0; first < std::ssize(points); first += kPlacesAtOnce) {
    const Index count = std::min(kPlacesAtOnce, std::ssize(points) - first);
    const View<double> offsets = room.view().column_range(0, count);
    form.offsets(far, depth, points.subspan(first, count), offsets);
    gemm<double>(Op::kTranspose, axes, Op::kNone, offsets, parts.view().column_range(0, count));
    for (Index j = 0; j < count; ++j) {
      // Opposite offsets give conjugate waves, which are the same to a real basis.
      const double sign = std::copysign(1, parts(0, j));
      for (Index q = 0; q < kPlaceAxes; ++q)
        places[first + j][q] = finite_single(sign * parts(q, j));
    }
  }
  balance_axes(places, 0, kPlaceAxes);
  // Distances count for more the farther out they are.
  for (Signature& place : places) {
    const float radius = std::sqrt(squared_distance(place, {}));
    for (float& part : place) part *= radius;
  }
  return places;
}

// Fills the last axes with random combinations of the points' amplitudes.
void add_amplitudes(Buffer<Signature>& places, const SortedForm& form, Side far, Indices points,
                    Random& random) {
  const Matrix<Complex>& near = form.amplitude(opposite(far));
  for (Index axis = kPlaceAxes - kAmplitudeAxes; axis < kPlaceAxes; ++axis) {
    std::vector<Complex> weights(near.rows());
    for (const Index point : random.distinct(kAxisSamples, near.columns())) {
      const Complex turn = random.unit();
      for (Index q = 0; q < near.rows(); ++q) weights[q] += turn * near(q, point);
    }
    for (Index j = 0; j < std::ssize(points); ++j) {
      double sum = 0;
      for (Index q = 0; q < near.rows(); ++q) {
        sum += times(weights[q], form.amplitude(far)(q, points[j])).real();
      }
      places[j][axis] = finite_single(sum);
    }
  }
  balance_axes(places, kPlaceAxes - kAmplitudeAxes, kPlaceAxes);
}

}  // namespace

FarField SortedForm::survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                            Random random) const {
  FarField field{.depth = depth, .range = range};
  const Index length = rule.net_length<double>();
  const std::vector<Index> pool = net_pool(range, rule, length, random);
  if (pool.empty()) return field;
  context_.poll();
  context_.spend(net_work(std::ssize(pool)));

  std::vector<Index> some;
  add_random(some, kAxisSamples, range, random);
  Matrix<double> typical(rank(), kAxisSamples, Unset{});
  offsets(far, depth, some, typical);
  const Matrix<double> axes =
      residual_axes(steps_within_boxes(*this, opposite(far), near_depth, random), typical,
                    kPlaceAxes - (amplitude_rank() > 0 ? kAmplitudeAxes : 0));
  Buffer<Signature> places = offset_places(*this, far, depth, pool, axes);
  if (amplitude_rank() > 0) add_amplitudes(places, *this, far, pool, random);
  field.net = make_net(range, pick(pool, even_order(places, length, random)), length, random);
  return field;
}

}  // namespace midbf
