// Babai's nearest-plane rounding, in the leading directions only.
#include "linalg/rounding.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/blas.hpp"
#include "linalg/id.hpp"
#include "linalg/qr.hpp"

namespace midbf {

double round_to_single(View<const double> skeleton, View<double> matrix) {
  // Of the samples' size. The first pivot's own rounding leaves more than weaker directions do.
  constexpr double kWeakest = 0.02;
  const Index rank = matrix.rows;
  const double size = squared_norm(skeleton);
  if (rank == 0 || matrix.columns == 0) return 0;
  Matrix<double> r(rank, rank);
  gram(Op::kNone, skeleton, r.view());
  const auto [order, leading] = pivoted_cholesky(r.view(), kWeakest * kWeakest * size / rank);

  // With a column for each pivot, every step works on all columns of the matrix at once.
  Matrix<double> changes(matrix.columns, rank);
  for (Index i = rank - 1; i >= 0; --i) {
    const std::span<double> change = changes.column(i);
    if (i < leading) {
      gemm<double>(Op::kNone, changes.view().column_range(i + 1, rank - i - 1), Op::kTranspose,
                   r.view().block(i, i + 1, 1, rank - i - 1), changes.view().column_range(i, 1),
                   -1 / r(i, i));
    }
    for (Index j = 0; j < matrix.columns; ++j) {
      double& entry = matrix(order[i], j);
      const double rounded = static_cast<float>(entry + change[j]);
      change[j] = rounded - entry;
      entry = rounded;
    }
  }
  Matrix<double> effect(matrix.columns, skeleton.columns);
  gemm<double>(Op::kNone, changes, Op::kNone, select_rows(skeleton, order), effect);
  return std::sqrt(squared_norm(effect.view()) / std::max<double>(effect.size(), 1));
}

}  // namespace midbf
