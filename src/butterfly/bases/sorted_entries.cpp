#include "butterfly/bases/sorted_entries.hpp"

#include <exception>
#include <type_traits>
#include <utility>

#include "butterfly/bases/edges.hpp"
#include "butterfly/bases/lean_id.hpp"
#include "butterfly/bases/line_sizes.hpp"
#include "geometry/box_samples.hpp"

namespace midbf {
namespace {

constexpr double kUserEntryWork = 150;  // a call or two to the maths library
constexpr double kUserCallWork =
    3e5;  // a call into an interpreter, and those to LAPACK that follow

// Ends a real fit.
struct ComplexEntry : std::exception {
  Index far_point;

  explicit ComplexEntry(Index point) : far_point(point) {}
};

Matrix<Complex> first_block(const Kernel& kernel, const Context& context) {
  constexpr Index kPoints = 64;
  return random_block(kernel, kPoints, context.random(Stage::kLayout));
}

// The entries that are above `share` of the typical size.
Index count_above(const Matrix<Complex>& block, double share) {
  const double least = share * typical_size(block);
  return std::ranges::count_if(block.values(),
                               [&](Complex value) { return magnitude(value) > least; });
}

// Whether a random block is negligible in all but a sixteenth, which few probes would meet.
bool looks_sparse(const Matrix<Complex>& block, double tolerance) {
  constexpr Index kOneIn = 16;
  return kOneIn * count_above(block, tolerance) < block.size();
}

// Whether it has far more small entries than the zeros of a wave explain, as past a turning point.
bool looks_faded(const Matrix<Complex>& block) {
  constexpr double kSmall = 1e-3;
  constexpr Index kOneIn = 100;
  return kOneIn * (block.size() - count_above(block, kSmall)) > block.size();
}

}  // namespace

SortedEntries::SortedEntries(const Kernel& kernel, Context& context)
    : kernel_(kernel), context_(context) {
  const Matrix<Complex> first = first_block(kernel, context);
  sparse_ = looks_sparse(first, context.options().tolerance);
  real_ = all_real(first.values());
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
    Matrix<Complex> block =
        read_block(kernel, opposite(side), pick(tree(opposite(side)).order(), far),
                   pick(tree(side).order(), near));
    real_ = real_ && all_real(block.values());
    return block;
  };
  const LineSizes sizes = survey_line_sizes(shape_, unscaled, context.random(Stage::kLayout));
  for (const Side side : kSides) {
    for (const double relative : sizes.relative[side]) {
      scales_[side].emplace_back(relative * (side == kRows ? sizes.typical : 1));
      inverse_scales_[side].push_back(1 / scales_[side].back().real());
    }
  }
  // So few points leave no holes only on a line, and only if all of it counts alike.
  lean_ = real_ && !sparse_ && !looks_faded(first) && kernel.points(kRows).dimension() == 1 &&
          kernel.points(kColumns).dimension() == 1;
}

template <class T>
Matrix<T> SortedEntries::read(Side side, Indices near, Indices far, OnCaller on_caller) const {
  Both<std::vector<Index>> indices;
  indices[side] = pick(tree(side).order(), near);
  indices[opposite(side)] = pick(tree(opposite(side)).order(), far);
  Matrix<Complex> raw(std::ssize(indices[kRows]), std::ssize(indices[kColumns]), Unset{});
  on_caller([&] {
    context_.poll();
    kernel_.entries(indices[kRows], indices[kColumns], raw);
  });
  const Index near_step = side == kRows ? 1 : raw.rows();
  const Index far_step = side == kRows ? raw.rows() : 1;
  std::vector<double> inverses(near.size());
  std::ranges::transform(near, inverses.begin(), [&](Index i) { return inverse_scales_[side][i]; });
  Matrix<T> values(std::ssize(near), std::ssize(far), Unset{});
  for (Index j = 0; j < values.columns(); ++j) {
    const double inverse = inverse_scales_[opposite(side)][far[j]];
    for (Index i = 0; i < values.rows(); ++i) {
      const Complex entry = raw.data()[i * near_step + j * far_step];
      if constexpr (std::is_same_v<T, double>) {
        if (entry.imag() != 0) throw ComplexEntry(far[j]);
        values(i, j) = entry.real() * inverse * inverses[i];
      } else {
        values(i, j) = entry * inverse * inverses[i];
      }
    }
  }
  return values;
}

// Entries cost more than their ID, so a basis takes the fewest with which a refit is rare.
FitRule SortedEntries::rule(Index expected_rank) const {
  return {.expected_rank = expected_rank,
          .oversampling = 2,
          .checks = 1,
          .entry_work = kUserEntryWork,
          .lean = lean_};
}

FarField SortedEntries::survey(Side far, int depth, int /*near_depth*/, Range range,
                               const FitRule& rule, Random random) const {
  FarField field{.depth = depth, .range = range};
  const Index samples = rule.samples(rule.expected_rank);
  if (range.size() <= samples) return field;
  const Index length = rule.net_length();
  const std::vector<Index> pool = net_pool(range, rule, length, random);
  context_.spend(net_work(std::ssize(pool)));
  const Matrix<double> places =
      select_columns(kernel_.points(far).coordinates().view(), pick(tree(far).order(), pool));
  if (rule.lean) {
    field.net = pick(pool, lean_net(places.values(), length, random));
    return field;
  }
  const std::vector<Signature> angles = chebyshev_angles(places);
  std::vector<Index> order = even_order(angles, length, random);
  if (context_.options().sampling == Sampling::kMockChebyshev) {
    const Index dimension = kernel_.points(far).dimension();
    const std::vector<Index> nodes =
        mock_chebyshev(angles, dimension, samples - samples / kRandomEvery);
    order.insert(order.begin() + std::min<Index>(Index{1} << dimension, std::ssize(order)),
                 nodes.begin(), nodes.end());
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
  for (Index i = 0; i < std::min<Index>(far.promoted + corners, std::ssize(far.net)); ++i) {
    far.add_ladder(points, far.net[i], gap);
  }
  return points;
}

template <class T>
Basis SortedEntries::fit_as(FitTask task, OnCaller on_caller) const {
  Matrix<T> samples;
  const auto sampler = [&](Indices near, Indices far) {
    // Charged ahead, since a block that is far from low rank can take long. Each entry meets all
    // the near points in a Gram matrix.
    const auto points = static_cast<double>(near.size());
    context_.spend(kUserCallWork +
                   (kUserEntryWork + product_work() * points) * points * far.size());
    samples = read<T>(task.side, near, far, on_caller);
    return View<const T>(samples);
  };
  const auto own = [&](Indices near, Indices far, View<const T> block) {
    std::vector<Index> points = hints(task, near);
    const std::vector<Index> edges =
        edge_points<T>(sampler, near, far, block, scales(opposite(task.side)), task.rule.error);
    points.insert(points.end(), edges.begin(), edges.end());
    return points;
  };
  Interpolation<T> id =
      fit_checked<T>(sampler, task.candidates, task.far, own, task.rule, task.random);
  return {.order = std::move(id.order),
          .rank = id.rank(),
          .matrix = to_numbers<T>(id.matrix, task.storage != Storage::kDouble),
          .is_complex = std::is_same_v<T, Complex>};
}

Basis SortedEntries::fit(FitTask task, OnCaller on_caller) const {
  if (!real_) return fit_as<Complex>(task, on_caller);
  try {
    return fit_as<double>(task, on_caller);
  } catch (const ComplexEntry& entry) {
    FarField far = task.far;
    far.promote({&entry.far_point, 1});
    return fit_as<Complex>({task.side, task.candidates, far, task.rule, task.random, task.storage},
                           on_caller);
  }
}

Matrix<Complex> SortedEntries::block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const {
  return read<Complex>(kRows, pair[kRows].points, pair[kColumns].points, on_caller);
}

}  // namespace midbf
