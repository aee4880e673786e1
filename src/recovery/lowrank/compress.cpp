#include "recovery/lowrank/compress.hpp"

#include <cmath>
#include <numeric>
#include <type_traits>

#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "linalg/svd.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

// Sums over points are split into this many parts, whatever the thread count.
constexpr Index kParts = 8;
constexpr Index kBlock = 512;  // points whose factors stay in cache

// One side's factor. It is far larger than the caches, so it is made in one pass and turned in one
// more.
template <class T>
class Factor {
 public:
  // If `centred`, the weighted mean of each row is taken out, which often saves a rank.
  Factor(const Fit<T>& fit, Side side, std::span<const double> weights, bool centred,
         Context& context)
      : context_(context),
        weights_(weights),
        values_(std::ssize(fit.values), fit.sizes[side], Unset{}),
        mean_(rank(), 1) {
    std::vector<Matrix<T>> grams(kParts, Matrix<T>(rank(), rank()));
    Matrix<T> sums(rank(), kParts);
    for_parts([&](Index part, Index first, View<T> block) {
      fit.factor(side, first, block);
      gram(Op::kNone, block, grams[part].view(), 1);
      if (!centred) return;
      gemm(Op::kNone, block, Op::kNone, weights_of(first, block.columns),
           sums.view().column_range(part, 1), 1, 1);
    });
    const double total = weights.empty() ? static_cast<double>(size())
                                         : std::transform_reduce(weights.begin(), weights.end(),
                                                                 weights.begin(), 0.0);
    Matrix<T> squares(rank(), rank());
    for (Index part = 0; part < kParts; ++part) {
      for (Index k = 0; k < squares.size(); ++k) squares.data()[k] += grams[part].data()[k];
      for (Index k = 0; k < rank(); ++k) mean_(k, 0) += sums(k, part) / total;
    }
    find_axes(std::move(squares), total);
  }

  // Less its mean, the factor is left diag(values) q, where q's rows are orthogonal and have a mean
  // square of 1.
  const Svd<T>& axes() const { return axes_; }
  const Matrix<T>& mean() const { return mean_; }

  // Replaces the factor by diag(sqrt(values)) vectors^T q. Unless `offsets` is empty, it takes what
  // the factor makes of the other side's weighted `mean`, with half of the means' product. Returns,
  // for each rank from `least` on, the largest squared error that truncating would leave in a line.
  std::vector<double> rotate(Matrix<T> vectors, const std::vector<double>& values, Index least,
                             const Matrix<T>& mean, std::span<T> offsets) {
    for (Index j = 0; j < rank(); ++j) {
      for (Index i = 0; i < rank(); ++i) vectors(i, j) *= std::sqrt(values[j]) / axes_.values[i];
    }
    Matrix<T> rotation(rank(), rank());
    gemm(Op::kTranspose, vectors, Op::kAdjoint, axes_.left, rotation.view());
    const T shared = std::transform_reduce(mean.data(), mean.data() + rank(), mean_.data(), T{});
    Matrix<double> tails(rank() + 1, kParts);
    for_parts([&](Index part, Index first, View<T> block) {
      Matrix<T> centred(rank(), block.columns, Unset{});
      for (Index i = 0; i < block.columns; ++i) {
        const double w = weight(first + i);
        for (Index k = 0; k < rank(); ++k) centred(k, i) = block(k, i) - w * mean_(k, 0);
      }
      if (!offsets.empty()) {
        const View<T> own{&offsets[first], block.columns, 1, block.columns};
        gemm(Op::kTranspose, centred, Op::kNone, mean, own);
        for (Index i = 0; i < own.rows; ++i)
          own(i, 0) = own(i, 0) / weight(first + i) + shared / 2.0;
      }
      gemm(Op::kNone, rotation, Op::kNone, centred, block);
      for (Index i = 0; i < block.columns; ++i) {
        double tail = 0;
        for (Index k = rank() - 1; k >= least; --k) {
          tail += values[k] * std::norm(block(k, i));
          tails(k, part) = std::max(tails(k, part), tail);
        }
      }
    });
    std::vector<double> worst(rank() + 1, 0.0);
    for (Index part = 0; part < kParts; ++part) {
      for (Index k = 0; k < rank(); ++k) worst[k] = std::max(worst[k], tails(k, part));
    }
    return worst;
  }

  Matrix<T> beyond(Index rows, const std::vector<double>& values) const {
    Matrix<T> result(values_.view().block(rows, 0, rank() - rows, size()));
    for (Index i = 0; i < size(); ++i) {
      for (Index k = 0; k < result.rows(); ++k) result(k, i) *= std::sqrt(values[rows + k]);
    }
    return result;
  }

  // The first rows, without the weights.
  Matrix<T> take(Index rows) {
    Matrix<T> result = std::move(values_);
    if (rows < result.rows()) result = Matrix<T>(result.view().block(0, 0, rows, result.columns()));
    for (Index i = 0; i < std::ssize(weights_); ++i) {
      for (T& value : result.column(i)) value /= weights_[i];
    }
    return result;
  }

 private:
  Index rank() const { return values_.rows(); }
  Index size() const { return values_.columns(); }
  double weight(Index i) const { return weights_.empty() ? 1 : weights_[i]; }

  Matrix<T> weights_of(Index first, Index count) const {
    Matrix<T> result(count, 1, Unset{});
    for (Index i = 0; i < count; ++i) result(i, 0) = weight(first + i);
    return result;
  }

  // Runs task(part, first, block) on blocks of the columns. Those of one part run in order.
  void for_parts(FunctionRef<void(Index, Index, View<T>)> task) {
    context_.for_each(kParts, [&](Index part) {
      for (Index first = part * kBlock; first < size(); first += kParts * kBlock) {
        context_.poll();
        task(part, first, values_.view().column_range(first, std::min(kBlock, size() - first)));
      }
    });
  }

  // The Gram matrix will do, because the factors of a fit are well conditioned. No
  // axis is taken to be shorter than its rounding.
  void find_axes(Matrix<T> squares, double total) {
    for (Index j = 0; j < rank(); ++j) {
      for (Index i = 0; i < j; ++i) {
        squares(j, i) = squares(i, j);
        if constexpr (std::is_same_v<T, Complex>) squares(j, i) = std::conj(squares(i, j));
      }
    }
    double of_mean = 0;
    for (const T value : mean_.values()) of_mean += total * std::norm(value);
    gemm(Op::kNone, mean_, Op::kAdjoint, mean_, squares.view(), -total, 1);
    axes_ = svd(squares);
    const double floor =
        rank() > 0 ? 4 * kEpsilon * std::max(axes_.values[0], of_mean) + kNegligible : 0;
    for (double& value : axes_.values) {
      value = std::sqrt(std::max(value, floor) / static_cast<double>(size()));
    }
  }

  Context& context_;
  std::span<const double> weights_;
  Matrix<T> values_;
  Matrix<T> mean_;
  Svd<T> axes_;
};

// The singular values and vectors of the product, in the axes of its two factors.
template <class T>
Svd<T> joint_axes(const Svd<T>& rows, const std::vector<double>& values, const Svd<T>& columns) {
  const Index rank = std::ssize(values);
  Both<Matrix<T>> halves{rows.left, columns.left};
  for (Index j = 0; j < rank; ++j) {
    for (Index k = 0; k < rank; ++k) {
      halves[kRows](k, j) *= values[k] * rows.values[j];
      halves[kColumns](k, j) *= columns.values[j];
    }
  }
  Matrix<T> middle(rank, rank);
  gemm(Op::kTranspose, halves[kRows], Op::kNone, halves[kColumns], middle.view());
  return svd(middle);
}

}  // namespace

template <class T>
LowRank<T> compress(const Fit<T>& fit, const FitGoal& goal, Offsets offsets, Context& context,
                    Both<std::span<const double>> weights, Both<Matrix<T>>* rest) {
  Index rank = std::ssize(fit.values);
  const Both<Index> sizes = fit.sizes;
  context.spend(kWorkOf<T> * (steps((sizes[kRows] + sizes[kColumns]) * rank * (64 + rank) / 8) +
                              3 * svd_work(rank)));
  const Reservation memory(
      context.budget(),
      1.5 * sizeof(T) * static_cast<double>(rank * (sizes[kRows] + sizes[kColumns])),
      "the low-rank factors");
  const auto factor = [&](Side side) {
    return Factor<T>(fit, side, weights[side], offsets == Offsets::kYes, context);
  };
  Both<Factor<T>> factors{factor(kRows), factor(kColumns)};
  const Svd<T> best = joint_axes(factors[kRows].axes(), fit.values, factors[kColumns].axes());

  // What lies well below the fit's own error is not worth keeping either.
  const double tolerance = std::max(goal.tolerance, 0.5 * fit.error);
  std::vector<double> dropped(rank + 1, 0.0);
  for (Index k = rank - 1; k >= 0; --k) dropped[k] = std::hypot(dropped[k + 1], best.values[k]);
  const Index least =
      std::ranges::count_if(dropped, [&](double rms) { return rms > kStepShare * tolerance; });

  LowRank<T> result{.factors = {}, .offsets = {}, .noise = fit.noise, .cause = fit.cause};
  Both<std::vector<double>> worst;
  for (const Side side : kSides) {
    Matrix<T> mean = factors[opposite(side)].mean();
    for (Index k = 0; k < rank; ++k) mean(k, 0) *= fit.values[k];
    result.offsets[side].resize(offsets == Offsets::kYes ? sizes[side] : 0);
    worst[side] = factors[side].rotate(side == kRows ? best.left : best.right, best.values, least,
                                       mean, result.offsets[side]);
  }
  const auto line = [&](Index k) {
    return std::sqrt(std::max(worst[kRows][k], worst[kColumns][k]));
  };
  while (rank > least && line(rank - 1) <= kStepShare * kWorstFittedLine * tolerance) --rank;
  if (goal.rank_limit > 0 && rank > goal.rank_limit) {
    rank = goal.rank_limit;
    result.cause = Cause::kRankLimit;
  }
  result.error = std::hypot(fit.error, dropped[rank]);
  for (const Side side : kSides) {
    if (rest != nullptr) (*rest)[side] = factors[side].beyond(rank, best.values);
    result.factors[side] = factors[side].take(rank);
  }
  return result;
}

template LowRank<double> compress(const Fit<double>&, const FitGoal&, Offsets, Context&,
                                  Both<std::span<const double>>, Both<Matrix<double>>*);
template LowRank<Complex> compress(const Fit<Complex>&, const FitGoal&, Offsets, Context&,
                                   Both<std::span<const double>>, Both<Matrix<Complex>>*);

}  // namespace midbf
