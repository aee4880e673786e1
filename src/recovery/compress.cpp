#include "recovery/compress.hpp"

#include <cmath>
#include <type_traits>

#include "linalg/blas.hpp"
#include "linalg/svd.hpp"

namespace midbf {
namespace {

// What truncation may add, in units of the tolerance.
constexpr double kDroppedRms = 0.6;
constexpr double kDroppedWorst = 8;

// Sums over points are split into this many parts, whatever the thread count.
constexpr Index kParts = 8;
constexpr Index kBlock = 256;

double weight(std::span<const double> weights, Index i) { return weights.empty() ? 1 : weights[i]; }

// Runs task(part, columns) on chunks of the columns. The chunks of one part run in order.
template <class T, class Task>
void for_parts(Matrix<T>& factor, Context& context, const Task& task) {
  context.for_each(kParts, [&](Index part) {
    for (Index first = part * kBlock; first < factor.columns(); first += kParts * kBlock) {
      context.poll();
      task(part, factor.view().column_range(first, std::min(kBlock, factor.columns() - first)));
    }
  });
}

// Takes the weighted mean out of each row, and returns it.
template <class T>
std::vector<T> centre(Matrix<T>& factor, std::span<const double> weights) {
  std::vector<T> mean(factor.rows());
  double total = 0;
  for (Index i = 0; i < factor.columns(); ++i) {
    const double w = weight(weights, i);
    total += w * w;
    for (Index k = 0; k < factor.rows(); ++k) mean[k] += w * factor(k, i);
  }
  for (T& value : mean) value /= total;
  for (Index i = 0; i < factor.columns(); ++i) {
    const double w = weight(weights, i);
    for (Index k = 0; k < factor.rows(); ++k) factor(k, i) -= w * mean[k];
  }
  return mean;
}

// Moves what depends on one side alone out of the factors, which often saves a rank.
template <class T>
Both<std::vector<T>> split_offsets(Both<Matrix<T>>& factors, const std::vector<double>& values,
                                   Both<std::span<const double>> weights, Context& context) {
  Both<std::vector<T>> means;
  context.for_each(2, [&](Index side) { means[side] = centre(factors[side], weights[side]); });
  Both<std::vector<T>> offsets;
  context.for_each(2, [&](Index task) {
    const Side side = kSides[task];
    std::vector<T> other = means[opposite(side)];
    T shared{};
    for (std::size_t k = 0; k < values.size(); ++k) {
      other[k] *= values[k];
      shared += means[side][k] * other[k];
    }
    offsets[side].resize(factors[side].columns());
    for (Index i = 0; i < factors[side].columns(); ++i) {
      const T sum =
          std::transform_reduce(other.begin(), other.end(), factors[side].column(i).begin(), T{});
      offsets[side][i] = sum / weight(weights[side], i) + shared / 2.0;
    }
  });
  return offsets;
}

// factor = left diag(values) q, where q's rows are orthogonal and have a mean square of 1. The Gram
// matrix will do, because the factors of a cross approximation are well conditioned.
template <class T>
Svd<T> principal_axes(Matrix<T>& factor, Context& context) {
  const Index rank = factor.rows();
  std::vector<Matrix<T>> parts(kParts, Matrix<T>(rank, rank));
  for_parts(factor, context,
            [&](Index part, View<T> chunk) { gram(Op::kNone, chunk, parts[part].view(), 1); });
  Matrix<T> sum(rank, rank);
  for (Index j = 0; j < rank; ++j) {
    for (Index i = 0; i <= j; ++i) {
      for (const Matrix<T>& part : parts) sum(i, j) += part(i, j);
      sum(j, i) = sum(i, j);
      if constexpr (std::is_same_v<T, Complex>) sum(j, i) = std::conj(sum(i, j));
    }
  }
  Svd<T> axes = svd(sum);
  const double floor = rank > 0 ? 1e-15 * axes.values[0] + 1e-100 : 0;
  for (double& value : axes.values) {
    value = std::sqrt(std::max(value, floor) / static_cast<double>(factor.columns()));
  }
  return axes;
}

// Replaces factor by diag(sqrt(values)) vectors^T q. Returns, for each rank, the largest squared
// error that truncating there would leave in one line.
template <class T>
std::vector<double> rotate(Matrix<T>& factor, const Svd<T>& axes, Matrix<T> vectors,
                           const std::vector<double>& values, Context& context) {
  const Index rank = factor.rows();
  for (Index j = 0; j < rank; ++j) {
    for (Index i = 0; i < rank; ++i) vectors(i, j) *= std::sqrt(values[j]) / axes.values[i];
  }
  Matrix<T> rotation(rank, rank);
  gemm(Op::kTranspose, vectors, Op::kAdjoint, axes.left, rotation.view());
  Matrix<double> tails(rank + 1, kParts);
  for_parts(factor, context, [&](Index part, View<T> chunk) {
    gemm(Op::kNone, rotation, Op::kNone, Matrix<T>(chunk), chunk);
    for (Index i = 0; i < chunk.columns; ++i) {
      double tail = 0;
      for (Index k = rank - 1; k >= 0; --k) {
        tail += values[k] * std::norm(chunk(k, i));
        tails(k, part) = std::max(tails(k, part), tail);
      }
    }
  });
  std::vector<double> worst(rank + 1, 0.0);
  for (Index part = 0; part < kParts; ++part) {
    for (Index k = 0; k < rank; ++k) worst[k] = std::max(worst[k], tails(k, part));
  }
  return worst;
}

}  // namespace

template <class T>
LowRank<T> compress(const Fit<T>& fit, const FitGoal& goal, Offsets offsets, Context& context,
                    Both<std::span<const double>> weights) {
  const Cross<T>& cross = fit.cross;
  Index rank = cross.rank();
  LowRank<T> result{.factors = {}, .offsets = {}, .cause = fit.cause};
  Both<Matrix<T>>& factors = result.factors;
  Reservation memory(context.budget());
  for (const Side side : kSides) {
    const Index size = cross.lines().size(side);
    memory.add(1.5 * sizeof(T) * static_cast<double>(rank * size), "the low-rank factors");
    factors[side] = Matrix<T>(rank, size);
    for_chunks(context, size, [&](Index first, Index count) {
      cross.factor(side, first, factors[side].view().column_range(first, count));
    });
  }
  if (offsets == Offsets::kYes)
    result.offsets = split_offsets(factors, cross.values(), weights, context);

  const Both<Svd<T>> axes{principal_axes(factors[kRows], context),
                          principal_axes(factors[kColumns], context)};
  Both<Matrix<T>> halves{axes[kRows].left, axes[kColumns].left};
  for (Index j = 0; j < rank; ++j) {
    for (Index k = 0; k < rank; ++k) {
      halves[kRows](k, j) *= cross.values()[k] * axes[kRows].values[j];
      halves[kColumns](k, j) *= axes[kColumns].values[j];
    }
  }
  Matrix<T> middle(rank, rank);
  gemm(Op::kTranspose, halves[kRows], Op::kNone, halves[kColumns], middle.view());
  const Svd<T> best = svd(middle);
  const Both<std::vector<double>> worst{
      rotate(factors[kRows], axes[kRows], best.left, best.values, context),
      rotate(factors[kColumns], axes[kColumns], best.right, best.values, context)};

  // What lies well below the fit's own error is not worth keeping either.
  const double tolerance = std::max(goal.tolerance, 0.5 * fit.error);
  double dropped = 0;
  for (; rank > 0; --rank) {
    const double more = std::hypot(dropped, best.values[rank - 1]);
    const double line = std::sqrt(std::max(worst[kRows][rank - 1], worst[kColumns][rank - 1]));
    if (more > kDroppedRms * tolerance || line > kDroppedWorst * tolerance) {
      if (goal.rank_limit == 0 || rank <= goal.rank_limit) break;
      result.cause = Cause::kRankLimit;
    }
    dropped = more;
  }
  result.error = std::hypot(fit.error, dropped);
  for (const Side side : kSides) {
    if (rank < cross.rank()) {
      factors[side] = Matrix<T>(factors[side].view().block(0, 0, rank, factors[side].columns()));
    }
    for (Index i = 0; i < std::ssize(weights[side]); ++i) {
      for (T& value : factors[side].column(i)) value /= weights[side][i];
    }
  }
  return result;
}

template LowRank<double> compress(const Fit<double>&, const FitGoal&, Offsets, Context&,
                                  Both<std::span<const double>>);
template LowRank<Complex> compress(const Fit<Complex>&, const FitGoal&, Offsets, Context&,
                                   Both<std::span<const double>>);

}  // namespace midbf
