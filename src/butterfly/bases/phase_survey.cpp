// The net of far points for shared bases. A basis sees nothing of a far point but the residual
// phase that its offset from its box's centre makes across a near box, and its amplitude. Most far
// points are alike in that. The rare ones on the fringe decide the rank: just outside its samples,
// a basis's error grows steeply.
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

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

// What brings the longest axis of the phase to 1, and that of the amplitude. The powers of a
// residual phase that matter grow far more slowly than its size, so a thin axis gets the root of
// its length.
Signature balancing_scales(std::span<const Signature> places, Index phase_axes) {
  Bounds bounds;
  for (const Signature& place : places) bounds.cover(place);
  Signature reach;
  for (Index q = 0; q < kPlaceAxes; ++q) reach[q] = std::max(-bounds.low()[q], bounds.high()[q]);
  Signature scales;
  for (Index q = 0; q < kPlaceAxes; ++q) {
    const std::span<const float> kind =
        q < phase_axes ? std::span(reach).first(phase_axes) : std::span(reach).subspan(phase_axes);
    const double length = std::sqrt(double{reach[q]} * std::ranges::max(kind));
    scales[q] = std::isnormal(reach[q]) ? static_cast<float>(1 / length) : 1;
  }
  return scales;
}

// Random combinations of the near points' amplitude factors.
Matrix<Complex> amplitude_axes(const Matrix<Complex>& near, Random& random) {
  Matrix<Complex> axes(near.rows(), kAmplitudeAxes);
  for (Index axis = 0; axis < kAmplitudeAxes && near.rows() > 0; ++axis) {
    for (const Index point : random.distinct(kAxisSamples, near.columns())) {
      const Complex turn = random.unit();
      for (Index q = 0; q < near.rows(); ++q) axes(q, axis) += turn * near(q, point);
    }
  }
  return axes;
}

// Maps far points to places, whose first axes are of the residual phase and the rest of the
// amplitude.
class Placer {
 public:
  // `typical` are kAxisSamples far points.
  Placer(const SortedForm& form, Side far, int depth, int near_depth, Indices typical,
         Random& random)
      : form_(form),
        far_(far),
        depth_(depth),
        amplitude_axes_(amplitude_axes(form.amplitude(opposite(far)), random)) {
    Matrix<double> offsets(form.rank(), kAxisSamples, Unset{});
    form.offsets(far, depth, typical, offsets);
    axes_ = residual_axes(steps_within_boxes(form, opposite(far), near_depth, random), offsets,
                          phase_axes());
  }

  Index phase_axes() const {
    return kPlaceAxes - (form_.amplitude_rank() > 0 ? kAmplitudeAxes : 0);
  }

  // Of up to kPlacesAtOnce points. They last until the next call.
  std::span<const Signature> places(Indices points) {
    const Index count = std::ssize(points);
    const View<double> offsets = offsets_.view().column_range(0, count);
    form_.offsets(far_, depth_, points, offsets);
    gemm<double>(Op::kTranspose, axes_, Op::kNone, offsets, parts_.view().column_range(0, count));
    for (Index j = 0; j < count; ++j) {
      // Opposite offsets give conjugate waves, which are the same to a real basis.
      const double sign = std::copysign(1, parts_(0, j));
      for (Index q = 0; q < kPlaceAxes; ++q) places_[j][q] = finite_single(sign * parts_(q, j));
      for (Index axis = phase_axes(); axis < kPlaceAxes; ++axis) {
        double sum = 0;
        for (Index q = 0; q < form_.amplitude_rank(); ++q) {
          sum += times(amplitude_axes_(q, axis - phase_axes()), form_.amplitude(far_)(q, points[j]))
                     .real();
        }
        places_[j][axis] = finite_single(sum);
      }
    }
    return std::span(places_).first(count);
  }

 private:
  static float finite_single(double value) {
    return static_cast<float>(std::min(std::max(value, -1e30), 1e30));
  }

  const SortedForm& form_;
  Side far_;
  int depth_;
  Matrix<Complex> amplitude_axes_;
  Matrix<double> axes_;
  Matrix<double> offsets_{form_.rank(), kPlacesAtOnce, Unset{}};
  Matrix<double> parts_{kPlaceAxes, kPlacesAtOnce};
  std::array<Signature, kPlacesAtOnce> places_{};
};

// A random point of the range, for which every branch of the tree is as likely as its sibling. The
// few points of a sparse region, whose boxes are often the largest, then get their due.
Index descend(const BoxTree& tree, Range range, Random& random) {
  Index box = 0;
  std::uint64_t turns = random.next();
  for (int depth = 1; depth <= tree.depth(); ++depth, turns >>= 1U) {
    box = 2 * box + static_cast<Index>(turns & 1U);
    const Range own = tree.box(depth, box);
    if (std::max(own.first, range.first) >= std::min(own.last, range.last)) box ^= 1;
  }
  const Range leaf = tree.box(tree.depth(), box);
  return leaf.first + random.below(leaf.size());
}

}  // namespace

FarField SortedForm::survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                            Random random) const {
  // A pool of this many points for each one of the net leaves enough choice to make it even.
  constexpr Index kChoice = 4;
  FarField field{.depth = depth, .range = range};
  if (range.size() == 0) return field;
  const Index length = rule.net_length();
  // A probe makes do with a sample. Otherwise every point is looked at: any thinning loses rare
  // ones.
  const bool sampled = rule.checks == 0 && kChoice * length < range.size();
  const Index count = sampled ? kChoice * length : range.size();
  context_.spend(net_work(count));

  // The largest boxes decide the rank, however few they are.
  const auto draw = [&] {
    const Indices largest = largest_boxes(far, depth);
    const Range box = tree(far).box(depth, largest[random.below(std::ssize(largest))]);
    const bool within = box.first >= range.first && box.last <= range.last;
    return descend(tree(far), within && random.below(2) == 0 ? box : range, random);
  };
  std::vector<Index> typical(kAxisSamples);
  std::ranges::generate(typical, draw);
  Placer placer(*this, far, depth, near_depth, typical, random);
  std::vector<Index> pool = sampled ? std::vector<Index>(count) : every_point(range);
  if (sampled) std::ranges::generate(pool, draw);
  Buffer<Signature> places;
  places.reserve(count);
  for (Index first = 0; first < count; first += kPlacesAtOnce) {
    context_.poll();
    const std::span<const Signature> more =
        placer.places(Indices(pool).subspan(first, std::min(kPlacesAtOnce, count - first)));
    places.insert(places.end(), more.begin(), more.end());
  }
  const Signature scales = balancing_scales(places, placer.phase_axes());
  for (Signature& place : places) {
    for (Index q = 0; q < kPlaceAxes; ++q) place[q] *= scales[q];
    // Distances in the phase count for more the farther out they are.
    const std::span<float> phase = std::span(place).first(placer.phase_axes());
    const float radius =
        std::sqrt(std::inner_product(phase.begin(), phase.end(), phase.begin(), 0.0F));
    for (float& part : phase) part *= radius;
  }
  field.net = make_net(range, pick(pool, even_order(places, length, random)), length, random);
  return field;
}

}  // namespace midbf
