#include "recovery/lowrank/misfit.hpp"

#include <cmath>
#include <numeric>

#include "linalg/blas.hpp"
#include "linalg/qr.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

// Pivoted QR looks at two points from each of a sample's worth of groups: the worst and the first.
Index group_size(Index length) {
  Index size = 2;
  while (size < kChunk && size * kSample < length) size *= 2;
  return size;
}

template <class T>
std::vector<Index> choose_pivots(Matrix<T> candidates, Indices points, double negligible) {
  const std::vector<Index> order = pivoted_qr(candidates.view());
  std::vector<Index> pivots;
  for (Index k = 0; k < std::min(candidates.rows(), candidates.columns()); ++k) {
    if (std::abs(candidates(k, k)) <= (k == 0 ? 0 : negligible)) break;
    if (std::ranges::count(pivots, points[order[k]]) == 0) pivots.push_back(points[order[k]]);
  }
  return pivots;
}

}  // namespace

template <class T>
Misfit measure_misfit(const Cross<T>& cross, Side side, Indices fresh, double negligible,
                      Context& context) {
  const Lines<T>& lines = cross.lines();
  const Index length = lines.length(side);
  const Index width = std::ssize(fresh);
  const Index group = group_size(length);
  // The residual, and the search for its pivots, which misfit_by_rank about doubles.
  context.spend(kWorkOf<T> * steps(length * (cross.count(side) / 2 + width) +
                                   std::min(length, kSample) * width * (width + cross.rank())));
  const Matrix<T> weights = cross.weights(side, fresh);
  std::vector<bool> known(length, false);
  for (const Index index : lines.indices(opposite(side))) known[index] = true;

  Matrix<T> candidates(width, 2 * ceil_div(length, group));
  std::vector<Index> points(candidates.columns());
  std::vector<Misfit> parts(ceil_div(length, kChunk));
  for_chunks(context, length, [&](Index first, Index count) {
    Matrix<T> residual(count, width, Unset{});
    for (Index k = 0; k < width; ++k) {
      std::copy_n(&lines.line(side, fresh[k])[first], count, &residual(0, k));
    }
    lines.stream(side, cross.count(side), first, count, [&](Index offset, View<const T> block) {
      gemm(Op::kNone, block, Op::kNone, weights,
           residual.view().block(offset, 0, block.rows, width), -1, 1);
    });
    std::vector<double> norms(count, 0.0);
    for (Index k = 0; k < width; ++k) {
      for (Index i = 0; i < count; ++i) norms[i] += std::norm(residual(i, k));
    }
    parts[first / kChunk] = {std::reduce(norms.begin(), norms.end()), std::ranges::max(norms), {}};
    for (Index i = 0; i < count; ++i) norms[i] = known[first + i] ? 0 : norms[i];
    for (Index begin = 0; begin < count; begin += group) {
      const auto worst =
          std::max_element(norms.begin() + begin, norms.begin() + std::min(begin + group, count));
      Index slot = 2 * ((first + begin) / group);
      for (const Index i : {Index{worst - norms.begin()}, begin}) {
        for (Index k = 0; k < width && norms[i] > 0; ++k) candidates(k, slot) = residual(i, k);
        points[slot++] = first + i;
      }
    }
  });

  Misfit misfit;
  for (const Misfit& part : parts) {
    misfit.rms += part.rms;
    misfit.largest = std::max(misfit.largest, part.largest);
  }
  misfit.rms = std::sqrt(misfit.rms / static_cast<double>(length * width));
  misfit.largest = std::sqrt(misfit.largest / static_cast<double>(width));
  misfit.pivots = choose_pivots(std::move(candidates), points, negligible);
  return misfit;
}

template <class T>
std::vector<double> misfit_by_rank(const Cross<T>& cross, Side side, Indices fresh,
                                   Random& random) {
  const Lines<T>& lines = cross.lines();
  const std::vector<Index> positions = random.distinct(kSample, lines.length(side));
  const Matrix<T> own = cross.factor(side, fresh);
  const Matrix<T> other = transposed(cross.factor(opposite(side), positions).view());
  std::vector<T> residual(positions.size());
  std::vector<double> errors(cross.rank() + 1, 0.0);
  for (Index line = 0; line < std::ssize(fresh); ++line) {
    const Buffer<T>& values = lines.line(side, fresh[line]);
    for (Index i = 0; i < other.rows(); ++i) residual[i] = values[positions[i]];
    for (Index k = 0; k <= cross.rank(); ++k) {
      errors[k] += std::transform_reduce(residual.begin(), residual.end(), 0.0, std::plus(),
                                         [](T value) { return std::norm(value); });
      if (k == cross.rank()) break;
      const T coefficient = own(k, line) * cross.values()[k];
      for (Index i = 0; i < other.rows(); ++i) residual[i] -= coefficient * other(i, k);
    }
  }
  const auto entries = static_cast<double>(fresh.size() * positions.size());
  for (double& error : errors) error = std::sqrt(error / entries);
  return errors;
}

template Misfit measure_misfit(const Cross<double>&, Side, Indices, double, Context&);
template Misfit measure_misfit(const Cross<Complex>&, Side, Indices, double, Context&);
template std::vector<double> misfit_by_rank(const Cross<double>&, Side, Indices, Random&);
template std::vector<double> misfit_by_rank(const Cross<Complex>&, Side, Indices, Random&);

}  // namespace midbf
