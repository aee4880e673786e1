// Classical Gram-Schmidt with pivoting. A step reads the matrix once and does not change it, and
// the rows' residual norms follow by subtraction.
#include "linalg/gram_schmidt.hpp"

#include <algorithm>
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
        a_(round_up(size_, kPadding), samples.columns, Unset{}),
        q_(round_up(samples.columns, kPadding), limit_, Unset{}),
        r_(a_.rows(), limit_, Unset{}),
        norms_(a_.rows()) {
    for (Index j = 0; j < samples.columns; ++j) {
      std::fill_n(&a_(a_.rows() - kPadding, j), kPadding, 0.0);
      std::ranges::copy(samples.column(j), &a_(0, j));
    }
    measure();
  }

  // Adds pivots until the squared residual seems to be `allowed`. False if none are left.
  bool run(double allowed) {
    while (rank() < limit_) {
      if (rest_.sum <= allowed) return true;
      if (!add_pivot(std::min(rest_.largest, size_ - 1))) break;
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
    Interpolation<double> id{pivots_, Matrix<double>(rank(), size_ - rank(), Unset{})};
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

  void measure() {
    simd::sum_squares(a_, norms_.data());
    for (const Index pivot : pivots_) norms_[pivot] = 0;
    rest_ = {std::reduce(norms_.begin(), norms_.end()),
             std::ranges::max_element(norms_) - norms_.begin()};
  }

  bool add_pivot(Index pivot) {
    const Index k = rank();
    const std::span<double> q = q_.column(k);
    std::ranges::fill(q.last(kPadding), 0.0);
    for (Index j = 0; j < a_.columns(); ++j) q[j] = a_(pivot, j);
    simd::add_columns(q_.view().column_range(settled_, k - settled_), &r_(pivot, settled_),
                      r_.rows(), q.data());
    const double length = std::sqrt(squared_norm(q_.view().column_range(k, 1)));
    if (!(norms_[pivot] > 0 && length > 0)) return false;
    const double inverse = 1 / length;
    for (double& value : q) value *= inverse;
    std::ranges::fill(r_.column(k), 0.0);
    // To and fro, so that each pass begins with what the last one left in the first-level cache.
    const Index start = k % 2 == 0 ? 0 : a_.columns() - 1;
    const Index step = k % 2 == 0 ? 1 : -1;
    simd::add_columns({&a_(0, start), a_.rows(), a_.columns(), step * a_.rows()}, &q[start], step,
                      &r_(0, k));
    for (double& value : q) value = -value;

    for (const Index earlier : pivots_) r_(earlier, k) = 0;
    r_(pivot, k) = norms_[pivot] = 0;
    rest_ = simd::subtract_squares(&r_(0, k), r_.rows(), norms_.data());
    r_(pivot, k) = length;
    pivots_.push_back(pivot);
    return true;
  }

  Index size_;
  Index limit_;
  Matrix<double> a_;
  Matrix<double> q_;
  Matrix<double> r_;
  std::vector<double> norms_;  // squared, of each row's residual
  simd::Remainder rest_;       // of those norms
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
