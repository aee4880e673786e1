#include "butterfly/bases/fit_samples.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "simd/product.hpp"

namespace midbf {
namespace {

constexpr Index kBlock = 6;  // the rows that simd::multiply holds in registers

// Orthonormal rows give each combination the size of one point's samples.
Matrix<double> random_mixing(Index points, Random& random) {
  Matrix<double> mixing(kBlock, points);
  for (double& weight : mixing.values()) weight = 2 * random.uniform() - 1;
  for (Index i = 0; i < kBlock; ++i) {
    for (Index k = 0; k <= i; ++k) {
      double product = 0;
      for (Index j = 0; j < points; ++j) product += mixing(i, j) * mixing(k, j);
      const double change = k < i ? product : 1 - 1 / std::sqrt(product);
      for (Index j = 0; j < points; ++j) mixing(i, j) -= change * mixing(k, j);
    }
  }
  return mixing;
}

// Entries from phase factors cost a tenth of what the ID spends on them, so many far points are
// folded into `count` random combinations. Each block of these mixes its own few points densely,
// which keeps rare points apart. Rows may be padded.
Matrix<double> fold(Sampler<double> sample, Indices candidates, Indices points, Index count,
                    Random& random) {
  const Index blocks = ceil_div(count, kBlock);
  const Matrix<double> mixing = random_mixing(ceil_div(std::ssize(points), blocks), random);
  Matrix<double> folded;
  std::vector<Index> far;
  for (Index block = 0; block < blocks; ++block) {
    far.clear();
    for (Index i = block; i < std::ssize(points); i += blocks) far.push_back(points[i]);
    const View<const double> samples = sample(candidates, far);
    if (block == 0) folded = Matrix<double>(samples.stride, 2 * blocks * kBlock, Unset{});
    simd::multiply(simd::Product<double>{.rows = kBlock,
                                         .inner = std::ssize(far),
                                         .width = 2 * samples.stride,
                                         .a = mixing.data(),
                                         .a_row_stride = 1,
                                         .a_inner_stride = kBlock,
                                         .b = samples.data,
                                         .b_stride = 2 * samples.stride,
                                         .c = &folded(0, 2 * kBlock * block),
                                         .c_stride = 2 * samples.stride});
  }
  return folded;
}

}  // namespace

template <class T>
FitSamples<T>::FitSamples(Sampler<T> sample, Indices candidates, const FarField& far,
                          const FitRule& rule, Random& random)
    : sample_(sample),
      candidates_(candidates),
      range_(far.range),
      random_(random),
      parts_(rule.parts),
      count_(ceil_div(rule.samples(std::ssize(candidates)), parts_)) {
  far.add_stretch(points_, 0, far.promoted + rule.fitted(count_), random);
  first_ = std::ssize(points_);
}

template <class T>
View<const T> FitSamples<T>::read() {
  // A few far points are cheaper to take all at once than to sample and check.
  if (!complete_ && range_.size() <= 2 * std::ssize(points_)) {
    complete_ = true;
    points_ = every_point(range_);
    first_ = std::ssize(points_);
    read_ = 0;
  }
  if (read_ == 0) {
    block_ = {};
    if constexpr (std::is_same_v<T, double>) {
      // Folding pays if it saves a third of the columns.
      folded_ = parts_ == 2 && 2 * first_ > 3 * (count_ + kBlock);
      if (folded_) {
        block_ = fold(sample_, candidates_, points().first(first_), count_, random_);
        read_ = first_;
      } else if (parts_ == 2 && first_ > 0) {
        // Samples in parts are cheaper to compute again for the few refits than to keep for all.
        return sample_(candidates_, points_);
      }
    }
  }
  // The block keeps what it has, and new points join it unfolded.
  const Indices points = Indices(points_).subspan(std::exchange(read_, std::ssize(points_)));
  const Index rows = std::ssize(candidates_);
  if (!points.empty()) {
    const View<const T> more = sample_(candidates_, points);
    const Index known = block_.columns();
    if (known == 0) block_ = Matrix<T>(rows, 0);
    block_.resize_columns(known + more.columns);
    for (Index j = 0; j < more.columns; ++j) {
      std::ranges::copy(more.column(j), block_.column(known + j).begin());
    }
  }
  return {block_.data(), rows, block_.columns(), std::max(block_.rows(), rows)};
}

template <class T>
bool FitSamples<T>::grow_for(Index rank) {
  // With fewer combinations for each unit of rank, the ID is much worse on the points themselves.
  constexpr double kFewest = 2.3;
  const bool tight = folded_ && static_cast<double>(block_.columns()) < kFewest * rank;
  count_ = std::max<Index>(count_, std::lround((tight ? kFewest + 1 : 2) * rank) / parts_);
  if (tight) read_ = 0;
  return tight;
}

template class FitSamples<double>;
template class FitSamples<Complex>;

}  // namespace midbf
