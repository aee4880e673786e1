#include "butterfly/bases/sorted_entries.hpp"

#include <utility>

#include "butterfly/bases/edges.hpp"
#include "butterfly/bases/line_sizes.hpp"
#include "geometry/box_samples.hpp"

namespace midbf {
namespace {

constexpr double kUserEntryWork = 150;  // a call or two to the maths library
constexpr double kUserCallWork =
    3e5;  // a call into an interpreter, and those to LAPACK that follow

// Whether a random block is negligible in all but a sixteenth, which few probes would meet.
bool looks_sparse(const Kernel& kernel, const Context& context) {
  constexpr Index kPoints = 64;
  constexpr Index kOneIn = 16;
  Random random = context.random(Stage::kLayout);
  const std::vector<Index> rows = random.distinct(kPoints, kernel.size(kRows));
  const Matrix<Complex> block =
      read_block(kernel, kColumns, random.distinct(kPoints, kernel.size(kColumns)), rows);
  const double negligible = context.options().tolerance * typical_size(block);
  const auto counts = [&](Complex value) { return magnitude(value) > negligible; };
  return kOneIn * std::ranges::count_if(block.values(), counts) < block.size();
}

}  // namespace

SortedEntries::SortedEntries(const Kernel& kernel, Context& context)
    : kernel_(kernel), context_(context), sparse_(looks_sparse(kernel, context)) {
  concurrent_ = kernel.access().concurrent;
  trees_.reserve(2);  // the neighbourhoods refer to them
  for (const Side side : kSides) {
    const Points& points = kernel.points(side);
    shape_[side] = points.size();
    trees_.emplace_back(points, all_indices(points.size()), std::span<const Signature>(),
                        std::span<const std::int32_t>(), context);
    if (points.dimension() == kernel.points(opposite(side)).dimension()) {
      neighbourhoods_.emplace_back(points, tree(side));
    }
  }
  const auto unscaled = [&](Side side, Indices near, Indices far) {
    context.poll();
    return read_block(kernel, opposite(side), pick(tree(opposite(side)).order(), far),
                      pick(tree(side).order(), near));
  };
  const LineSizes sizes = survey_line_sizes(shape_, unscaled, context.random(Stage::kLayout));
  for (const Side side : kSides) {
    for (const double relative : sizes.relative[side]) {
      scales_[side].emplace_back(relative * (side == kRows ? sizes.typical : 1));
      inverse_scales_[side].push_back(1 / scales_[side].back().real());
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
  for (Index j = 0; j < values.columns(); ++j) {
    const double inverse = inverse_scales_[opposite(side)][far[j]];
    for (Index i = 0; i < values.rows(); ++i) {
      values(i, j) = values(i, j) * inverse * inverse_scales_[side][near[i]];
    }
  }
  return values;
}

// Entries cost more than their ID, so a basis takes the fewest with which a refit is rare.
FitRule SortedEntries::rule(Index expected_rank) const {
  return {
      .expected_rank = expected_rank, .oversampling = 2, .checks = 1, .entry_work = kUserEntryWork};
}

FarField SortedEntries::survey(Side far, int depth, int /*near_depth*/, Range range,
                               const FitRule& rule, Random random) const {
  FarField field{.depth = depth, .range = range};
  const Index samples = rule.samples(rule.expected_rank);
  if (range.size() <= samples) return field;
  const Index length = rule.net_length<Complex>();
  const std::vector<Index> pool = net_pool(range, rule, length, random);
  context_.spend(net_work(std::ssize(pool)));
  const std::vector<Signature> angles = chebyshev_angles(
      select_columns(kernel_.points(far).coordinates().view(), pick(tree(far).order(), pool)));
  std::vector<Index> order = even_order(angles, length, random);
  if (context_.options().sampling == Sampling::kMockChebyshev) {
    const Index dimension = kernel_.points(far).dimension();
    const std::vector<Index> nodes =
        mock_chebyshev(angles, dimension, samples - samples / kRandomEvery);
    order.insert(order.begin() + std::min(Index{1} << dimension, std::ssize(order)), nodes.begin(),
                 nodes.end());
  }
  field.net = make_net(range, pick(pool, order), length, random);
  return field;
}

// Far points that are ordinary for most near points, and may be hard for these.
std::vector<Index> SortedEntries::hints(FitTask& task, Indices near) const {
  const Side side = opposite(task.side);
  const FarField& far = task.far;
  std::vector<Index> points;
  // Kernels of the distance are singular where the sides meet.
  if (!neighbourhoods_.empty()) {
    const Matrix<double> places = select_columns(kernel_.points(task.side).coordinates().view(),
                                                 pick(tree(task.side).order(), near));
    points = neighbourhoods_[side].around(
        places, far.depth, tree(side).box_at(far.depth, far.range.first), task.random);
  }
  // Whatever only clips the block, such as a turning point, meets a corner of the far box. The net
  // begins with those, after any points that are known to be hard. The basis fits them all, so only
  // their neighbours can show what it lacks.
  const Index corners = (kRandomEvery << kernel_.points(side).dimension()) / (kRandomEvery - 1);
  const Index gap = far.range.size() / task.rule.samples(std::ssize(near));
  for (Index i = 0; i < std::min(far.promoted + corners, std::ssize(far.net)); ++i) {
    far.add_ladder(points, far.net[i], gap);
  }
  return points;
}

Basis SortedEntries::fit(FitTask task, OnCaller on_caller) const {
  Matrix<Complex> samples;
  const auto sampler = [&](Indices near, Indices far) {
    // Charged ahead, since a block that is far from low rank can take long. Each entry meets all
    // the near points in a complex Gram matrix.
    const auto points = static_cast<double>(near.size());
    context_.spend(kUserCallWork + (kUserEntryWork + 4 * points) * points * far.size());
    samples = read(task.side, near, far, on_caller);
    return View<const Complex>(samples);
  };
  const auto own = [&](Indices near, Indices far, View<const Complex> block) {
    std::vector<Index> points = hints(task, near);
    const std::vector<Index> edges =
        edge_points(sampler, near, far, block, scales(opposite(task.side)), task.rule.error);
    points.insert(points.end(), edges.begin(), edges.end());
    return points;
  };
  Interpolation<Complex> id =
      fit_checked<Complex>(sampler, task.candidates, task.far, own, task.rule, task.random);
  return {std::move(id.order), id.rank(),
          to_numbers<Complex>(id.matrix, task.storage != Storage::kDouble)};
}

Matrix<Complex> SortedEntries::block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const {
  return read(kRows, pair[kRows].points, pair[kColumns].points, on_caller);
}

}  // namespace midbf
