#include "partition/cross.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/magnitude.hpp"
#include "linalg/blas.hpp"
#include "linalg/id.hpp"

namespace midbf {
namespace {

// Enough rows for a GEMM and for one call of the user's code, and few enough that the last batch,
// which only confirms the fit, wastes little.
constexpr Index kBatchRows = 16;
constexpr Index kRandomRows = 4;  // of those, the least that are an unbiased sample

// A smooth block is extrapolated to its rim within a small multiple of its error, or else within a
// small share of its entries.
constexpr double kRimErrors = 30;
constexpr double kRimShare = 0.01;

class CrossFit {
 public:
  CrossFit(const Tracts& tracts, const Tract& tract, double allowed, OnCaller on_caller)
      : tracts_(tracts),
        tract_(tract),
        allowed_(allowed),
        on_caller_(on_caller),
        random_(tracts.random(tract).stream(1)),
        used_(tracts.shape(tract)[kRows]) {
    for (const Side side : kSides) {
      all_[side] = all_indices(tracts.shape(tract)[side]);
      terms_[side] = Matrix<Complex>(std::ssize(all_[side]), 0);
      rims_[side] = tracts.rim(tract, side);
    }
  }

  // The rim is kept out of a first fit. An edge that clips a corner then shows as a gross error,
  // where a fit that had begun to follow it could have left a few of its entries out.
  std::optional<Terms> run(Index most) {
    for (const Index row : rims_[kRows]) used_[row] = true;
    if (!converge({}, most)) return std::nullopt;
    const Matrix<Complex> rows = residual(kRows, rims_[kRows]);
    const Matrix<Complex> columns = residual(kColumns, rims_[kColumns]);
    const double error = std::sqrt(allowed_ / tracts_.entries(tract_));
    const double worst =
        std::max(largest_magnitude(rows.values()), largest_magnitude(columns.values()));
    if (!(worst <= std::max(kRimErrors * error, kRimShare * largest_))) return std::nullopt;

    std::vector<Index> leads;
    if (!is_small(rows)) leads = absorb(rows);
    if (!is_small(columns)) {
      std::ranges::copy(fresh_pivots(columns), std::back_inserter(leads));
    }
    if (!leads.empty() && !converge(std::move(leads), most)) return std::nullopt;
    return std::move(terms_);
  }

 private:
  Index rank() const { return terms_[kRows].columns(); }
  // Of lines that were chosen for being hard, and so stand for few others.
  bool is_small(View<const Complex> lines) const { return squared_norm(lines) <= allowed_ / 2; }
  // What so many typical rows may leave.
  double allowed_in(Index rows) const {
    return allowed_ * static_cast<double>(rows) / static_cast<double>(used_.size());
  }

  Matrix<Complex> residual(Side side, Indices lines) {
    Matrix<Complex> block = tracts_.read(tract_, side, lines, all_[opposite(side)], on_caller_);
    if (rank() == 0) largest_ = std::max(largest_, largest_magnitude(block.values()));
    gemm<Complex>(Op::kNone, terms_[opposite(side)], Op::kTranspose,
                  select_rows(terms_[side].view(), lines), block, -1, 1);
    return block;
  }

  // Adds terms until fresh rows are served well: the leads, and random ones.
  bool converge(std::vector<Index> rows, Index most) {
    while (rank() <= most) {
      const Index leads = std::ssize(rows);
      add_random_rows(rows, rank() == 0 ? kBatchRows : kRandomRows);
      if (rows.empty()) return true;
      const Matrix<Complex> block = residual(kRows, rows);
      const View<const Complex> drawn = block.view().column_range(leads, block.columns() - leads);
      if (!std::isfinite(squared_norm(block.view()))) return false;
      if (is_small(block.view().column_range(0, leads)) &&
          squared_norm(drawn) <= allowed_in(drawn.columns)) {
        return true;
      }
      rows = absorb(block);
    }
    return false;
  }

  // One from each of equal stretches, unless that has none left.
  void add_random_rows(std::vector<Index>& rows, Index count) {
    const Index size = std::ssize(used_);
    for (Index k = 0; k < count; ++k) {
      const Index first = k * size / count;
      const Index length = (k + 1) * size / count - first;
      const Index start = length > 0 ? random_.below(length) : 0;
      for (Index step = 0; step < length; ++step) {
        const Index row = first + (start + step) % length;
        if (used_[row]) continue;
        used_[row] = true;
        rows.push_back(row);
        break;
      }
    }
  }

  // Interpolates the residual from the columns that these rows of it point to. Returns the rows
  // that those columns point to in turn.
  std::vector<Index> absorb(const Matrix<Complex>& rows) {
    const Elimination found = eliminate(rows, allowed_in(1), kBatchRows);
    const Matrix<Complex>& right = found.terms[0];
    // The transposed unit triangle at the pivots takes the columns to the left terms.
    Matrix<Complex> inverse(right.columns(), right.columns());
    for (Index k = 0; k < inverse.rows(); ++k) inverse(k, k) = 1;
    solve_upper<Complex>(transposed(select_rows(right.view(), found.pivots).view()), inverse);
    Matrix<Complex> left(std::ssize(used_), right.columns(), Unset{});
    gemm<Complex>(Op::kNone, residual(kColumns, found.pivots), Op::kNone, inverse, left);
    append(terms_[kRows], left);
    append(terms_[kColumns], right);
    return fresh_pivots(std::move(left));
  }

  std::vector<Index> fresh_pivots(Matrix<Complex> columns) {
    for (Index i = 0; i < columns.rows(); ++i) {
      for (Index j = 0; j < columns.columns() && used_[i]; ++j) columns(i, j) = 0;
    }
    std::vector<Index> rows = eliminate(std::move(columns), 0, kBatchRows - kRandomRows).pivots;
    for (const Index row : rows) used_[row] = true;
    return rows;
  }

  static void append(Matrix<Complex>& to, const Matrix<Complex>& more) {
    const Index known = to.size();
    to.resize_columns(to.columns() + more.columns());
    std::ranges::copy(more.values(), to.data() + known);
  }

  const Tracts& tracts_;
  const Tract& tract_;
  double allowed_;
  OnCaller on_caller_;
  Random random_;
  std::vector<bool> used_;  // rows that have been read, or are about to be
  Both<std::vector<Index>> all_;
  Both<std::vector<Index>> rims_;
  Terms terms_;
  double largest_ = 0;  // of the first entries
};

}  // namespace

std::optional<Terms> fit_cross(const Tracts& tracts, const Tract& tract, double allowed, Index most,
                               OnCaller on_caller) {
  return CrossFit(tracts, tract, allowed, on_caller).run(most);
}

}  // namespace midbf
