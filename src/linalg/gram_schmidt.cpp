// Classical Gram-Schmidt with pivoting. A step reads the matrix once and does not change it, and
// the rows' residual norms follow by subtraction.
#include "linalg/gram_schmidt.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "simd/column_sums.hpp"
#include "simd/product.hpp"

namespace midbf {
namespace {

constexpr Index kPadding = 8;

// The samples are about -r q^T, with a column of each for every pivot.
class Factorizer {
 public:
  Factorizer(View<const double> samples, Index limit)
      : size_(samples.rows),
        limit_(std::min({limit, samples.rows, samples.columns})),
        a_(round_up(size_, kPadding), samples.columns),
        q_(round_up(samples.columns, kPadding), 0),
        r_(a_.rows(), 0),
        norms_(a_.rows()) {
    for (Index j = 0; j < samples.columns; ++j) std::ranges::copy(samples.column(j), &a_(0, j));
    measure();
  }

  // Adds pivots until the squared residual seems to be `allowed`. False if none are left.
  bool run(double allowed) {
    while (rank() < limit_) {
      if (std::reduce(norms_.begin(), norms_.end()) <= allowed) return true;
      if (!add_pivot(largest())) break;
    }
    return false;
  }

  // Replaces the matrix by its residual, whose norms then have all their digits again.
  void settle() {
    if (rank() == 0) return;
    simd::multiply(simd::Product<double>{.rows = a_.columns(),
                                         .inner = rank(),
                                         .width = a_.rows(),
                                         .a = q_.data(),
                                         .a_row_stride = 1,
                                         .a_inner_stride = q_.rows(),
                                         .b = r_.data(),
                                         .b_stride = r_.rows(),
                                         .c = a_.data(),
                                         .c_stride = a_.rows(),
                                         .accumulate = true});
    settled_ = rank();
    measure();
  }

  // Back substitution, on all rows at once.
  Interpolation<double> interpolation() {
    std::vector<double> weights(rank());
    for (Index k = rank() - 1; k >= 0; --k) {
      const double inverse = 1 / r_(pivots_[k], k);
      for (Index l = k + 1; l < rank(); ++l) weights[l - k - 1] = -r_(pivots_[l], k);
      simd::add_columns(r_.view().column_range(k + 1, rank() - k - 1), weights.data(), 1,
                        &r_(0, k));
      for (double& value : r_.column(k)) value *= inverse;
    }
    Interpolation<double> id{pivots_, Matrix<double>(rank(), size_ - rank())};
    std::vector<bool> is_pivot(size_);
    for (const Index pivot : pivots_) is_pivot[pivot] = true;
    id.order.reserve(size_);
    for (Index i = 0; i < size_; ++i) {
      if (is_pivot[i]) continue;
      for (Index k = 0; k < rank(); ++k) id.matrix(k, std::ssize(id.order) - rank()) = r_(i, k);
      id.order.push_back(i);
    }
    return id;
  }

 private:
  Index rank() const { return std::ssize(pivots_); }

  // Four running maxima, where one would wait for each comparison.
  Index largest() const {
    std::array<double, 4> tops{};
    for (Index i = 0; i < a_.rows(); i += 4) {
      for (Index lane = 0; lane < 4; ++lane) tops[lane] = std::max(tops[lane], norms_[i + lane]);
    }
    return std::min<Index>(std::ranges::find(norms_, std::ranges::max(tops)) - norms_.begin(),
                           size_ - 1);
  }

  void measure() {
    simd::sum_squares(a_, norms_.data());
    for (const Index pivot : pivots_) norms_[pivot] = 0;
  }

  bool add_pivot(Index pivot) {
    constexpr Index kGrowth = 32;
    const Index k = rank();
    if (k == q_.columns()) {
      for (Matrix<double>* m : {&q_, &r_}) m->resize_columns(std::min(k + kGrowth, limit_));
    }
    const std::span<double> q = q_.column(k);
    for (Index j = 0; j < a_.columns(); ++j) q[j] = a_(pivot, j);
    simd::add_columns(q_.view().column_range(settled_, k - settled_), &r_(pivot, settled_),
                      r_.rows(), q.data());
    const double length = std::sqrt(squared_norm(q_.view().column_range(k, 1)));
    if (!(norms_[pivot] > 0 && length > 0)) return false;
    const double inverse = 1 / length;
    for (double& value : q) value *= inverse;
    simd::add_columns(a_, q.data(), 1, &r_(0, k));
    for (double& value : q) value = -value;

    for (const Index earlier : pivots_) r_(earlier, k) = 0;
    r_(pivot, k) = length;
    const std::span<const double> r = r_.column(k);
    for (std::size_t i = 0; i < r.size(); ++i) norms_[i] -= r[i] * r[i];
    norms_[pivot] = 0;
    pivots_.push_back(pivot);
    return true;
  }

  Index size_;
  Index limit_;
  Matrix<double> a_;
  Matrix<double> q_;
  Matrix<double> r_;
  std::vector<double> norms_;  // squared, of each row's residual
  std::vector<Index> pivots_;
  Index settled_ = 0;  // the pivots that have been taken out of a_
};

}  // namespace

Interpolation<double> gram_schmidt_id(View<const double> samples, double allowed, Index limit,
                                      double first_stage) {
  Factorizer factorizer(samples, limit);
  if (first_stage > allowed && factorizer.run(first_stage)) factorizer.settle();
  factorizer.run(allowed);
  return factorizer.interpolation();
}

}  // namespace midbf
