#include "kernel/low_rank.hpp"

#include <algorithm>
#include <utility>

#include "kernel/values.hpp"
#include "linalg/blas.hpp"

namespace midbf {
namespace {

// Whole lines ask for runs of points, which need no copy.
View<const double> columns_of(const Matrix<double>& factors, Indices points, Matrix<double>& copy) {
  const auto gap = [](Index a, Index b) { return b != a + 1; };
  if (!points.empty() && std::ranges::adjacent_find(points, gap) == points.end()) {
    return factors.view().column_range(points.front(), std::ssize(points));
  }
  return copy = select_columns(factors.view(), points);
}

class FormKernel final : public Kernel {
 public:
  FormKernel(Both<SharedPoints> points, std::shared_ptr<const LowRankForm> form, bool phase_only)
      : Kernel(std::move(points)), form_(std::move(form)), phase_only_(phase_only) {}

  Access access() const override {
    return {.entries = true, .phase = phase_only_, .concurrent = true};
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    form_->entries(rows, columns, out);
  }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    form_->phases(rows, columns, out);
  }
  std::shared_ptr<const LowRankForm> form() const override { return form_; }

 private:
  std::shared_ptr<const LowRankForm> form_;
  bool phase_only_;
};

}  // namespace

void LowRankForm::phases(Indices rows, Indices columns, View<double> out) const {
  Both<Matrix<double>> copies;
  const View<const double> u = columns_of(sides[kRows].phase, rows, copies[kRows]);
  const View<const double> v = columns_of(sides[kColumns].phase, columns, copies[kColumns]);
  if (u.columns > 1 && v.columns > 1) {
    gemm<double>(Op::kTranspose, u, Op::kNone, v, out);
  } else {
    // For a single line, BLAS would take longer to pack the factors.
    for (Index j = 0; j < v.columns; ++j) {
      for (Index i = 0; i < u.columns; ++i) out(i, j) = dot(u.column(i), v.column(j));
    }
  }
  require_finite(out, rows, columns, "the product of the phase factors");
}

void LowRankForm::entries(Indices rows, Indices columns, View<Complex> out) const {
  Matrix<double> turns(out.rows, out.columns, Unset{});
  phases(rows, columns, turns);
  exponentiate(turns, out);
  Matrix<Complex> amplitude;
  if (amplitude_rank() > 0) {
    amplitude = Matrix<Complex>(out.rows, out.columns);
    gemm(Op::kTranspose, select_columns(sides[kRows].amplitude.view(), rows), Op::kNone,
         select_columns(sides[kColumns].amplitude.view(), columns), amplitude.view());
  }
  for (Index j = 0; j < out.columns; ++j) {
    const Complex column_scale = sides[kColumns].scales[columns[j]];
    for (Index i = 0; i < out.rows; ++i) {
      out(i, j) = times(out(i, j), times(sides[kRows].scales[rows[i]], column_scale));
      if (amplitude_rank() > 0) out(i, j) = times(out(i, j), amplitude(i, j));
    }
  }
}

SharedKernel make_factor_kernel(Both<SharedPoints> points, View<const double> u,
                                View<const double> v) {
  auto form = std::make_shared<LowRankForm>();
  for (const Side side : kSides) {
    const View<const double> given = side == kRows ? u : v;
    require_finite_columns(given, side == kRows ? "the phase factor u" : "the phase factor v");
    Factors& factors = form->sides[side];
    factors.phase = Matrix<double>(given);
    factors.amplitude = Matrix<Complex>(0, given.columns);
    factors.scales.assign(given.columns, 1.0);
    factors.pieces.assign(given.columns, 0);
  }
  return std::make_shared<FormKernel>(std::move(points), std::move(form), true);
}

SharedKernel make_form_kernel(Both<SharedPoints> points, std::shared_ptr<const LowRankForm> form) {
  return std::make_shared<FormKernel>(std::move(points), std::move(form), false);
}

}  // namespace midbf
