#include "recovery/cross.hpp"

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
void Cross<T>::project(Side side, View<const T> crossing, View<T> out) const {
  gemm(Op::kTranspose, bases_[opposite(side)], Op::kTranspose, crossing, out);
  std::vector<double> inverses(rank());
  std::ranges::transform(values_, inverses.begin(), [](double value) { return 1 / value; });
  for (Index i = 0; i < out.columns; ++i) {
    for (Index k = 0; k < rank(); ++k) out(k, i) *= inverses[k];
  }
}

template <class T>
Matrix<T> Cross<T>::factor(Side side, Indices points) const {
  Matrix<T> result(rank(), std::ssize(points));
  project(side, lines_->gather(opposite(side), count(opposite(side)), points), result);
  return result;
}

template <class T>
void Cross<T>::factor(Side side, Index first, View<T> out) const {
  lines_->stream(opposite(side), count(opposite(side)), first, out.columns,
                 [&](Index offset, View<const T> block) {
                   project(side, block, out.column_range(offset, block.rows));
                 });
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
