#include "butterfly/bases/sorted_entries.hpp"

#include <utility>

#include "geometry/box_samples.hpp"

namespace midbf {
namespace {

constexpr double kUserEntryWork = 150;  // a call or two to the maths library

}  // namespace

SortedEntries::SortedEntries(const Kernel& kernel, Context& context)
    : kernel_(kernel), context_(context) {
  Random random = context.random(Stage::kLayout);
  concurrent_ = kernel.access().concurrent;
  size_ = typical_size(read_block(kernel, kColumns, random.distinct(64, kernel.size(kColumns)),
                                  random.distinct(64, kernel.size(kRows))));
  trees_.reserve(2);  // the neighbourhoods refer to them
  for (const Side side : kSides) {
    const Points& points = kernel.points(side);
    shape_[side] = points.size();
    trees_.emplace_back(points, all_indices(points.size()), std::span<const Signature>(),
                        std::span<const std::int32_t>(), context);
    scales_[side].assign(points.size(), side == kRows ? size_ : 1);
    normalized_[side] = select_columns<const double>(points.normalized(), tree(side).order());
    if (points.dimension() == kernel.points(opposite(side)).dimension()) {
      neighbourhoods_.emplace_back(points, tree(side));
    }
  }
}

Matrix<Complex> SortedEntries::read(Side side, Indices near, Indices far,
                                    OnCaller on_caller) const {
  const std::vector<Index> near_indices = pick(tree(side).order(), near);
  const std::vector<Index> far_indices = pick(tree(opposite(side)).order(), far);
  Matrix<Complex> values;
  on_caller([&] {
    context_.poll();
    values = read_block(kernel_, opposite(side), far_indices, near_indices);
  });
  for (Complex& value : values.values()) value *= 1 / size_;
  return values;
}

FitRule SortedEntries::rule(Index expected_rank) const {
  return {.expected_rank = expected_rank,
          .oversampling = 2.5,
          .checks = 1,
          .entry_work = kUserEntryWork};
}

FarField SortedEntries::survey(Side far, int depth, int /*near_depth*/, Range range,
                               const FitRule& rule, Random random) const {
  const View<const double> box = normalized_[far].view().column_range(range.first, range.size());
  const Index samples = rule.samples(rule.expected_rank);
  std::vector<Index> spread;
  if (range.size() > 2 * samples) {
    spread = context_.options().sampling == Sampling::kMockChebyshev
                 ? mock_chebyshev(box, 3 * samples / 4, random)
                 : spread_points(box, 3 * samples / 4, random);
  }
  for (Index& point : spread) point += range.first;
  return {.depth = depth, .range = range, .spread = std::move(spread)};
}

Basis SortedEntries::fit(FitTask task, OnCaller on_caller) const {
  const Side far_side = opposite(task.side);
  // Kernels of the distance are singular where the sides meet, so close far points are all rare.
  std::vector<Index> watch;
  if (!neighbourhoods_.empty() && !task.far.spread.empty()) {
    const Matrix<double> near = select_columns(kernel_.points(task.side).coordinates().view(),
                                               pick(tree(task.side).order(), task.candidates));
    watch = neighbourhoods_[far_side].around(
        near, task.far.depth, tree(far_side).box_at(task.far.depth, task.far.range.first),
        task.random);
  }
  Matrix<Complex> samples;
  const auto sampler = [&](Indices near, Indices far) {
    context_.spend(kUserEntryWork * static_cast<double>(near.size() * far.size()));
    samples = read(task.side, near, far, on_caller);
    return View<const Complex>(samples);
  };
  Interpolation<Complex> id =
      fit_checked<Complex>(sampler, task.candidates, task.far, watch, task.rule, task.random);
  context_.spend(id_work<Complex>(std::ssize(task.candidates), id.rank(), task.rule));
  return {std::move(id.order), id.rank(),
          to_numbers<Complex>(id.matrix, task.storage != Storage::kDouble)};
}

Matrix<Complex> SortedEntries::block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const {
  return read(kRows, pair[kRows].points, pair[kColumns].points, on_caller);
}

}  // namespace midbf
