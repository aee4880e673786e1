#include "butterfly/phase_source.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/turns.hpp"
#include "linalg/blas.hpp"
#include "linalg/qr.hpp"
#include "linalg/rounding.hpp"
#include "simd/angles.hpp"
#include "simd/waves.hpp"

namespace midbf {
namespace {

constexpr Index kSignatureSize = std::tuple_size_v<Signature>;

double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<Index> unmasked(const Factors& factors) {
  std::vector<Index> members;
  for (Index i = 0; i < std::ssize(factors.scales); ++i) {
    if (factors.scales[i] != 0.0) members.push_back(i);
  }
  return members;
}

void subtract(Matrix<double>& columns, std::span<const double> origin) {
  for (Index j = 0; j < columns.columns(); ++j) {
    const std::span<double> column = columns.column(j);
    std::ranges::transform(column, origin, column.begin(), std::minus());
  }
}

Matrix<double> covariance(const Factors& factors, Indices members) {
  constexpr Index kChunk = 1024;
  const Index rank = factors.phase.rows();
  const Index count = std::ssize(members);
  std::vector<double> mean(rank);
  for (const Index point : members) {
    for (Index q = 0; q < rank; ++q) mean[q] += factors.phase(q, point);
  }
  for (double& value : mean) value /= static_cast<double>(count);
  Matrix<double> result(rank, rank);
  for (Index first = 0; first < count; first += kChunk) {
    Matrix<double> chunk = select_columns(factors.phase.view(),
                                          members.subspan(first, std::min(kChunk, count - first)));
    subtract(chunk, mean);
    gram<double>(Op::kNone, chunk, result, 1);
  }
  for (double& value : result.values()) value /= static_cast<double>(std::max<Index>(count, 1));
  return result;
}

// The leading rows of a Cholesky factor of the other side's covariance. Weighting by this side's
// spread first makes them the directions in which the phase varies most.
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

// Relative to the column `origin`, so that single precision is enough.
Buffer<Signature> signatures(const Matrix<double>& metric, const Matrix<double>& factors,
                             Index origin = -1) {
  constexpr Index kChunk = 1024;
  Matrix<double> zero(kSignatureSize, 1);
  if (origin >= 0)
    gemm<double>(Op::kNone, metric, Op::kNone, factors.view().column_range(origin, 1), zero);
  Matrix<double> mapped(kSignatureSize, kChunk);
  Buffer<Signature> result(factors.columns());
  for (Index first = 0; first < factors.columns(); first += kChunk) {
    const Index count = std::min(kChunk, factors.columns() - first);
    gemm<double>(Op::kNone, metric, Op::kNone, factors.view().column_range(first, count),
                 mapped.view().column_range(0, count));
    for (Index j = 0; j < count; ++j) {
      for (Index q = 0; q < kSignatureSize; ++q) {
        result[first + j][q] =
            static_cast<float>(std::min(std::max(mapped(q, j) - zero(q, 0), -1e8), 1e8));
      }
    }
  }
  return result;
}

// A point's leverage is its share in each factor, added up. The last factors of a phase with a
// singularity live on the few points near it.
Buffer<double> running_leverages(const Matrix<double>& factors, const Matrix<double>& covariance) {
  std::vector<double> weights(factors.rows());
  for (Index q = 0; q < factors.rows(); ++q) {
    weights[q] = std::isnormal(covariance(q, q)) ? 1 / std::sqrt(covariance(q, q)) : 0;
  }
  Buffer<double> sums(factors.columns() + 1);
  for (Index i = 0; i < factors.columns(); ++i) {
    double leverage = 1;
    for (Index q = 0; q < factors.rows(); ++q) leverage += std::norm(weights[q] * factors(q, i));
    sums[i + 1] = sums[i] + leverage;
  }
  return sums;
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

}  // namespace

PhaseSource::PhaseSource(const Both<SharedPoints>& points, const LowRankForm& form,
                         Context& context)
    : context_(context),
      memory_(context.budget(), 1.6 * static_cast<double>(form.bytes()), "the sorted factors") {
  const auto on_both_sides = [&](const auto& step) {
    context.for_each(2, [&](Index i) { step(kSides[i]); });
  };
  Both<std::vector<Index>> members;
  Both<Matrix<double>> spread;
  on_both_sides([&](Side side) {
    shape_[side] = points[side]->size();
    members[side] = unmasked(form.sides[side]);
    spread[side] = covariance(form.sides[side], members[side]);
  });
  Both<Matrix<double>> metrics;
  on_both_sides([&](Side side) {
    metrics[side] = phase_metric(spread[side], spread[opposite(side)]);
    sides_[side].places = signatures(metrics[side], form.sides[side].phase,
                                     members[side].empty() ? -1 : members[side].front());
  });
  for (const Side side : kSides) {
    trees_.emplace_back(*points[side], members[side], sides_[side].places, form.sides[side].pieces,
                        context);
  }
  Both<std::vector<double>> roots;
  on_both_sides([&](Side side) {
    const Factors& given = form.sides[side];
    SideData& data = sides_[side];
    data.places = {};
    data.factors = select_columns(given.phase.view(), tree(side).order());
    if (form.amplitude_rank() > 0) {
      data.amplitude = select_columns(given.amplitude.view(), tree(side).order());
    }
    context.poll();
    data.centres = box_centres(tree(side), data.factors);
    roots[side].assign(centre(side, 0, 0).begin(), centre(side, 0, 0).end());
    subtract(data.factors, roots[side]);
    subtract(data.centres, roots[side]);
    context.poll();
    data.leverages = running_leverages(data.factors, spread[side]);
    data.places = signatures(metrics[side], data.factors);
    data.centre_places = signatures(metrics[side], data.centres);
  });
  // What moving the origins took out of the phase goes into the scales.
  on_both_sides([&](Side side) {
    const double constant = side == kRows ? wrap(dot(roots[kRows], roots[kColumns])) : 0;
    Buffer<double> turns(tree(side).size());
    for (Index i = 0; i < std::ssize(turns); ++i) {
      turns[i] = wrap(dot(factors(side).column(i), roots[opposite(side)])) + constant;
    }
    scales_[side].resize(turns.size());
    simd::cis(turns.data(), std::ssize(turns), scales_[side].data());
    for (Index i = 0; i < std::ssize(turns); ++i) {
      scales_[side][i] = times(scales_[side][i], form.sides[side].scales[tree(side).order()[i]]);
    }
  });
  if (amplitude_rank() > 0) normalize_amplitude(context.random(Stage::kLayout));
}

// Gives each term the same size on both sides, and their sum a size of 1.
void PhaseSource::normalize_amplitude(Random random) {
  Both<Matrix<Complex>> sampled;
  for (const Side side : kSides) {
    sampled[side] = select_columns(amplitude(side).view(), random.distinct(128, tree(side).size()));
  }
  Matrix<Complex> products(sampled[kRows].columns(), sampled[kColumns].columns());
  gemm<Complex>(Op::kTranspose, sampled[kRows], Op::kNone, sampled[kColumns], products);
  const double size = typical_size(products);
  for (Complex& scale : scales_[kRows]) scale *= size;
  for (Index q = 0; q < amplitude_rank(); ++q) {
    const Matrix<Complex>& p = amplitude(kRows);
    const double term = typical_size(Matrix<Complex>(p.view().block(q, 0, 1, p.columns())));
    for (const Side side : kSides) {
      for (Index i = 0; i < tree(side).size(); ++i) {
        Complex& value = sides_[side].amplitude(q, i);
        value *= side == kRows ? 1 / term : term / size;
        complex_amplitude_ |= value.imag() != 0;
      }
    }
  }
}

// The factors of points less the centres of their boxes.
View<const double> PhaseSource::offsets(Side side, int depth, Indices points,
                                        Buffer<double>& storage) const {
  const View<double> result{at_least(storage, rank() * std::ssize(points)), rank(),
                            std::ssize(points), rank()};
  for (Index j = 0; j < result.columns; ++j) {
    const auto ahead = factors(side).column(points[std::min(j + 8, result.columns - 1)]);
    for (Index q = 0; q < rank(); q += 8) __builtin_prefetch(&ahead[q], 0, 2);
    if (!ahead.empty()) __builtin_prefetch(&ahead.back(), 0, 2);
    const auto origin = centre(side, depth, depth == 0 ? 0 : tree(side).box_at(depth, points[j]));
    std::ranges::transform(factors(side).column(points[j]), origin, result.column(j).begin(),
                           std::minus());
  }
  return result;
}

View<const double> PhaseSource::sample(Side side, Indices near, std::span<const double> origin,
                                       Indices far, int far_depth, bool exact, Room& room) const {
  context_.poll();
  const Index count = std::ssize(far);
  const Index width = round_up(std::ssize(near), simd::kLanes<double>);
  auto& [last_near, lanes, far_storage, storage] = room;
  if (!std::ranges::equal(near, last_near)) {
    last_near.assign(near.begin(), near.end());
    lanes = Matrix<double>(width | simd::kLanes<double>, rank());  // see plane_stride
    for (Index i = 0; i < std::ssize(near); ++i) {
      const auto own = factors(side).column(near[i]);
      for (Index q = 0; q < std::ssize(own); ++q) lanes(i, q) = own[q] - origin[q];
    }
  }
  const View<const double> points = offsets(opposite(side), far_depth, far, far_storage);
  const View<double> waves{at_least(storage, 2 * width * count), std::ssize(near), 2 * count,
                           width};
  simd::evaluate(simd::Waves<double, double>{.rank = rank(),
                                             .lanes = lanes.data(),
                                             .lane_stride = lanes.rows(),
                                             .width = width,
                                             .points = points.data,
                                             .point_stride = rank(),
                                             .rank_stride = 1,
                                             .count = count,
                                             .exact = exact,
                                             .out = waves.data});
  if (amplitude_rank() == 0) return waves;

  Matrix<Complex> weights(waves.rows, count);
  gemm<Complex>(Op::kTranspose, select_columns(amplitude(side).view(), near), Op::kNone,
                select_columns(amplitude(opposite(side)).view(), far), weights);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < waves.rows; ++i) {
      const Complex value = times(weights(i, j), {waves(i, 2 * j), waves(i, 2 * j + 1)});
      waves(i, 2 * j) = value.real();
      waves(i, 2 * j + 1) = value.imag();
    }
  }
  return waves;
}

Basis PhaseSource::fit(FitTask task, OnCaller /*on_caller*/) const {
  const bool exact = task.rule.error < 3 * simd::kShortWaveError;
  Room room;
  const auto sampler = [&](Indices near, Indices far) {
    return sample(task.side, near, factors(task.side).column(near.front()), far, task.far.depth,
                  exact, room);
  };
  const Indices rare = task.far.rare;
  const Index watched = std::min(
      task.rule.folding * task.rule.samples(std::ssize(task.candidates)) / 2, std::ssize(rare));
  std::vector<Index> watch = task.far.corners;
  const auto first = rare.begin() + task.random.below(std::ssize(rare) - watched + 1);
  watch.insert(watch.end(), first, first + watched);
  Interpolation<double> id =
      fit_checked<double>(sampler, task.candidates, task.far, watch, task.rule, task.random);
  double rounding = 0;
  if (task.storage == Storage::kCompensated && id.matrix.size() > 0) {
    constexpr Index kFarPoints = 12;
    std::vector<Index> far;
    add_random(far, kFarPoints, task.far.range, task.random);
    rounding = round_to_single(
        sampler(pick(task.candidates, Indices(id.order).first(id.rank())), far), id.matrix);
  }
  return {std::move(id.order), id.rank(),
          to_numbers<double>(id.matrix, task.storage != Storage::kDouble), rounding};
}

Matrix<Complex> PhaseSource::block(const Both<BoxSkeleton>& pair, OnCaller /*on_caller*/) const {
  const auto& [rows, columns] = pair;
  const auto origin = centre(kRows, rows.depth, rows.box);
  Room room;
  const View<const double> waves =
      sample(kRows, rows.points, origin, columns.points, columns.depth, true, room);
  const Complex turn = cis(-dot(origin, centre(kColumns, columns.depth, columns.box)));
  Matrix<Complex> result(std::ssize(rows.points), std::ssize(columns.points));
  for (Index j = 0; j < result.columns(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) {
      result(i, j) = times(turn, {waves(i, 2 * j), waves(i, 2 * j + 1)});
    }
  }
  return result;
}

}  // namespace midbf
