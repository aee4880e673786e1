#include "butterfly/bases/sorted_form.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/turns.hpp"
#include "butterfly/bases/line_sizes.hpp"
#include "linalg/blas.hpp"
#include "linalg/qr.hpp"
#include "simd/angles.hpp"
#include "simd/waves.hpp"

namespace midbf {
namespace {

constexpr Index kSignatureSize = std::tuple_size_v<Signature>;
constexpr Index kStretch = 256;  // points whose factors stay in cache through several steps

std::vector<Index> unmasked(const Factors& factors) {
  std::vector<Index> members;
  for (Index i = 0; i < std::ssize(factors.scales); ++i) {
    if (factors.scales[i] != 0.0) members.push_back(i);
  }
  return members;
}

// The ranges form of transform has two ends to watch, and so does not vectorize.
void subtract(std::span<const double> values, std::span<const double> origin, double* out) {
  std::transform(values.begin(), values.end(), origin.begin(), out, std::minus());
}

void subtract(View<double> columns, std::span<const double> origin) {
  for (Index j = 0; j < columns.columns; ++j) {
    subtract(columns.column(j), origin, columns.column(j).data());
  }
}

// The sums are taken about the first point, so that an offset costs no digits. A row of ones gives
// the mean in the same pass.
Matrix<double> covariance(const Matrix<double>& factors, Indices members) {
  const Index rank = factors.rows();
  const Index count = std::ssize(members);
  Matrix<double> sums(rank + 1, rank + 1);
  Matrix<double> room(rank + 1, kStretch);
  std::ranges::fill(room.values(), 1.0);
  for (Index first = 0; first < count; first += kStretch) {
    const View<double> stretch = room.view().column_range(0, std::min(kStretch, count - first));
    for (Index j = 0; j < stretch.columns; ++j) {
      subtract(factors.column(members[first + j]), factors.column(members[0]), &stretch(0, j));
    }
    gram<double>(Op::kNone, stretch, sums, 1);
  }
  for (double& value : sums.values()) value /= static_cast<double>(std::max<Index>(count, 1));
  Matrix<double> result(rank, rank);
  for (Index j = 0; j < rank; ++j) {
    for (Index i = 0; i < j; ++i) result(i, j) = sums(i, j) - sums(i, rank) * sums(j, rank);
    result(j, j) = std::max(sums(j, j) - sums(j, rank) * sums(j, rank), 0.0);
  }
  return result;
}

// The leading rows of a Cholesky factor of the other side's covariance. Weighting by this side's
// variances first makes them the directions in which the phase varies most.
Matrix<double> phase_metric(const Matrix<double>& own, Matrix<double> other) {
  const Index rank = own.rows();
  for (Index j = 0; j < rank; ++j) {
    for (Index i = 0; i <= j; ++i) other(i, j) *= std::sqrt(own(i, i)) * std::sqrt(own(j, j));
  }
  constexpr double kNegligible = 1e-24;  // in turns squared
  const PivotedRank factor = pivoted_cholesky(other.view(), kNegligible);
  Matrix<double> metric(kSignatureSize, rank);
  for (Index i = 0; i < std::min(factor.rank, kSignatureSize); ++i) {
    for (Index j = i; j < rank; ++j) {
      const Index q = factor.order[j];
      if (own(q, q) > 0) metric(i, q) = other(i, j) / std::sqrt(own(q, q));
    }
  }
  return metric;
}

// Relative to `origin`, so that single precision is enough.
Buffer<Signature> signatures(const Matrix<double>& metric, View<const double> factors,
                             View<const double> origin) {
  Buffer<Signature> places;
  places.reserve(factors.columns);
  Matrix<double> zero(kSignatureSize, 1);
  gemm<double>(Op::kNone, metric, Op::kNone, origin, zero);
  Matrix<double> mapped(kSignatureSize, kStretch, Unset{});
  for (Index first = 0; first < factors.columns; first += kStretch) {
    const Index count = std::min(kStretch, factors.columns - first);
    gemm<double>(Op::kNone, metric, Op::kNone, factors.column_range(first, count),
                 mapped.view().column_range(0, count));
    for (Index j = 0; j < count; ++j) {
      Signature place;
      for (Index q = 0; q < kSignatureSize; ++q) {
        place[q] = static_cast<float>(std::min(std::max(mapped(q, j) - zero(q, 0), -1e8), 1e8));
      }
      places.push_back(place);
    }
  }
  return places;
}

// An empty box takes its parent's centre, which leaves its sibling's the same too.
Matrix<double> box_centres(const BoxTree& tree, const Matrix<double>& factors) {
  const Index rank = factors.rows();
  const Index leaves = Index{1} << tree.depth();
  Matrix<double> centres(rank, 2 * leaves);
  std::vector<bool> filled(2 * leaves);
  for (Index leaf = 0; leaf < leaves; ++leaf) {
    const Range box = tree.box(tree.depth(), leaf);
    filled[leaves + leaf] = box.size() > 0;
    const double weight = 1 / static_cast<double>(std::max<Index>(box.size(), 1));
    for (Index i = box.first; i < box.last; ++i) {
      for (Index q = 0; q < rank; ++q) centres(q, leaves + leaf) += weight * factors(q, i);
    }
  }
  for (Index node = leaves - 1; node >= 1; --node) {
    filled[node] = filled[2 * node] || filled[2 * node + 1];
    const double weight = filled[2 * node] && filled[2 * node + 1] ? 0.5 : 1;
    for (Index q = 0; q < rank; ++q) {
      centres(q, node) = weight * (centres(q, 2 * node) + centres(q, 2 * node + 1));
    }
  }
  for (Index node = 2; node < 2 * leaves; ++node) {
    if (!filled[node]) std::ranges::copy(centres.column(node / 2), centres.column(node).begin());
  }
  return centres;
}

// At each depth. A box's radius is about the longest path down through the centres below it.
std::vector<std::vector<Index>> largest_by_depth(const BoxTree& tree, const Matrix<double>& centres,
                                                 const Matrix<double>& metric) {
  constexpr Index kListed = 16;
  const Buffer<Signature> places = signatures(metric, centres, centres.view().column_range(1, 1));
  std::vector<float> radii(places.size());
  std::vector<std::vector<Index>> largest(tree.depth() + 1);
  for (int depth = tree.depth(); depth >= 0; --depth) {
    const Index boxes = Index{1} << depth;
    for (Index node = boxes; node < 2 * boxes && depth < tree.depth(); ++node) {
      radii[node] = std::max(radii[2 * node], radii[2 * node + 1]) +
                    std::sqrt(squared_distance(places[node], places[2 * node]));
    }
    std::vector<Index> all = all_indices(boxes);
    std::erase_if(all, [&](Index box) { return tree.box(depth, box).size() == 0; });
    largest[depth].resize(std::min<Index>(kListed, std::ssize(all)));
    const auto rank = [&](Index box) { return std::pair{-radii[boxes + box], box}; };
    std::ranges::partial_sort_copy(all, largest[depth], {}, rank, rank);
  }
  return largest;
}

BoxTree grow_tree(const Points& points, Indices members, std::span<const Signature> places,
                  std::span<const std::int32_t> pieces, Context& context) {
  const bool one_piece = std::ranges::adjacent_find(pieces, std::not_equal_to()) == pieces.end();
  if (const std::optional<Lattice> lattice = one_piece ? find_lattice(points) : std::nullopt) {
    context.poll();
    if (auto tree = BoxTree::of_lattice(*lattice, members, places)) return std::move(*tree);
  }
  return {points, members, places, pieces, context};
}

}  // namespace

SortedForm::SortedForm(const Both<SharedPoints>& points, const LowRankForm& form, Context& context)
    : context_(context),
      bytes_(1.6 * static_cast<double>(form.bytes())),
      memory_(context.budget(), bytes_, "the sorted factors") {
  const auto on_both_sides = [&](const auto& step) {
    context.for_each(2, [&](Index i) { step(kSides[i]); });
  };
  Both<std::vector<Index>> members;
  Both<Matrix<double>> covariances;
  on_both_sides([&](Side side) {
    shape_[side] = points[side]->size();
    members[side] = unmasked(form.sides[side]);
    covariances[side] = covariance(form.sides[side].phase, members[side]);
  });
  Both<Matrix<double>> metrics;
  Both<Buffer<Signature>> places;
  on_both_sides([&](Side side) {
    metrics[side] = phase_metric(covariances[side], covariances[opposite(side)]);
    if (members[side].empty()) return;
    const View<const double> given = form.sides[side].phase;
    places[side] = signatures(metrics[side], given, given.column_range(members[side].front(), 1));
  });
  for (const Side side : kSides) {
    trees_.push_back(
        grow_tree(*points[side], members[side], places[side], form.sides[side].pieces, context));
  }
  places = {};
  Both<std::vector<double>> roots;
  on_both_sides([&](Side side) {
    const Factors& given = form.sides[side];
    SideData& data = sides_[side];
    data.factors = select_columns(given.phase.view(), tree(side).order());
    if (form.amplitude_rank() > 0) {
      data.amplitude = select_columns(given.amplitude.view(), tree(side).order());
    }
    context.poll();
    data.centres = box_centres(tree(side), data.factors);
    data.largest = largest_by_depth(tree(side), data.centres, metrics[side]);
    roots[side].assign(centre(side, 0, 0).begin(), centre(side, 0, 0).end());
    subtract(data.centres, roots[side]);
  });
  on_both_sides([&](Side side) {
    SideData& data = sides_[side];
    const Index size = tree(side).size();
    scales_[side] = unset_buffer<Complex>(size);
    const double constant = side == kRows ? wrap(dot(roots[kRows], roots[kColumns])) : 0;
    for (Index first = 0; first < size; first += kStretch) {
      context.poll();
      const Index count = std::min(kStretch, size - first);
      const View<double> stretch = data.factors.view().column_range(first, count);
      subtract(stretch, roots[side]);
      // What moving the origins took out of the phase goes into the scales.
      std::array<double, kStretch> turns{};
      for (Index i = 0; i < count; ++i) {
        turns[i] = wrap(dot(stretch.column(i), roots[opposite(side)])) + constant;
      }
      simd::cis(turns.data(), count, &scales_[side][first]);
      for (Index i = first; i < first + count; ++i) {
        scales_[side][i] = times(scales_[side][i], form.sides[side].scales[tree(side).order()[i]]);
      }
    }
  });
  if (amplitude_rank() > 0) normalize_amplitude(context.random(Stage::kLayout));
}

// Leaves the scales with the sizes of the lines, and the amplitude with the rest.
void SortedForm::normalize_amplitude(Random random) {
  // Moves a positive factor of each point from its scale to its amplitude.
  const auto shift = [&](Side side, const auto& factor_of) {
    for (Index i = 0; i < tree(side).size(); ++i) {
      const double factor = factor_of(i);
      for (Complex& value : sides_[side].amplitude.column(i)) value *= factor;
    }
  };
  Both<double> units{};
  for (const Side side : kSides) {
    units[side] = largest_magnitude(scales_[side]);
    shift(side, [&](Index i) { return std::abs(scales_[side][i] / units[side]); });
  }
  const auto products = [&](Side side, Indices near, Indices far) {
    context_.poll();
    return amplitudes(side, near, far);
  };
  const LineSizes sizes =
      survey_line_sizes({tree(kRows).size(), tree(kColumns).size()}, products, random);
  for (const Side side : kSides) {
    const auto size = [&](Index i) {
      return sizes.relative[side][i] * (side == kRows ? sizes.typical : 1);
    };
    shift(side, [&](Index i) { return 1 / size(i); });
    for (Index i = 0; i < tree(side).size(); ++i) {
      scales_[side][i] = std::polar(units[side] * size(i), std::arg(scales_[side][i]));
    }
  }
  // Single precision needs each term's factors in its range, so those of the rows get a size of 1.
  for (Index q = 0; q < amplitude_rank(); ++q) {
    const Matrix<Complex>& p = amplitude(kRows);
    const double term = typical_size(Matrix<Complex>(p.view().block(q, 0, 1, p.columns())));
    for (const Side side : kSides) {
      for (Index i = 0; i < tree(side).size(); ++i) {
        Complex& value = sides_[side].amplitude(q, i);
        value *= side == kRows ? 1 / term : term;
        complex_amplitude_ |= value.imag() != 0;
      }
    }
  }
}

Matrix<Complex> SortedForm::amplitudes(Side side, Indices near, Indices far) const {
  Matrix<Complex> block(std::ssize(near), std::ssize(far));
  gemm<Complex>(Op::kTranspose, select_columns(amplitude(side).view(), near), Op::kNone,
                select_columns(amplitude(opposite(side)).view(), far), block);
  return block;
}

void SortedForm::offsets(Side side, int depth, Indices points, View<double> out) const {
  constexpr Index kAhead = 8;  // points; far ones lie all over memory
  for (Index j = 0; j < out.columns && rank() > 0; ++j) {
    const double* later = &factors(side)(0, points[std::min(j + kAhead, out.columns - 1)]);
    for (Index q = 0; q < rank(); q += simd::kLanes<double>) __builtin_prefetch(later + q);
    subtract(factors(side).column(points[j]),
             centre(side, depth, tree(side).box_at(depth, points[j])), out.column(j).data());
  }
}

}  // namespace midbf
