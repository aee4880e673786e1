#include "recovery/lowrank/cross.hpp"

#include <type_traits>

#include "linalg/blas.hpp"
#include "linalg/svd.hpp"

namespace midbf {

template <class T>
Cross<T>::Cross(const Lines<T>& lines, Both<Index> counts, double floor, double relative_floor)
    : lines_(&lines) {
  Svd<T> core =
      svd(lines.gather(kColumns, counts[kColumns], lines.indices(kRows).first(counts[kRows])));
  bases_ = {std::move(core.left), std::move(core.right)};
  values_ = std::move(core.values);
  if constexpr (std::is_same_v<T, Complex>) {
    for (Matrix<T>& basis : bases_) {
      for (T& value : basis.values()) value = std::conj(value);
    }
  }
  truncate(std::ranges::count_if(
      values_, [&](double value) { return value > std::max(floor, relative_floor * values_[0]); }));
}

template <class T>
void Cross<T>::truncate(Index rank) {
  values_.resize(rank);
  for (Matrix<T>& basis : bases_) basis.resize_columns(rank);
}

template <class T>
Matrix<T> Cross<T>::projection(Side side) const {
  Matrix<T> result = transposed(bases_[opposite(side)].view());
  for (Index j = 0; j < result.columns(); ++j) {
    for (Index k = 0; k < rank(); ++k) result(k, j) /= values_[k];
  }
  return result;
}

template <class T>
Matrix<T> Cross<T>::factor(Side side, Indices points) const {
  Matrix<T> result(rank(), std::ssize(points));
  gemm(Op::kNone, projection(side), Op::kTranspose,
       lines_->gather(opposite(side), count(opposite(side)), points), result.view());
  return result;
}

template <class T>
Matrix<T> Cross<T>::weights(Side side, Indices points) const {
  Matrix<T> result(count(side), std::ssize(points));
  gemm(Op::kNone, bases_[side], Op::kNone, factor(side, points), result.view());
  return result;
}

template class Cross<double>;
template class Cross<Complex>;

}  // namespace midbf
