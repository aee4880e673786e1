// Checks and conversions on blocks of kernel values.
#pragma once

#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/matrix.hpp"

namespace midbf {

inline bool is_finite(double value) { return std::isfinite(value); }
inline bool is_finite(Complex value) { return is_finite(value.real()) && is_finite(value.imag()); }

bool all_finite(std::span<const double> values);
bool all_finite(std::span<const Complex> values);

// Calls refuse(i, j) at the first value that is not finite.
template <class T, class Refuse>
void find_not_finite(View<T> values, const Refuse& refuse) {
  if (values.stride == values.rows && all_finite(std::span<const std::remove_const_t<T>>(
                                          values.data, values.rows * values.columns)))
    return;
  for (Index j = 0; j < values.columns; ++j) {
    if (all_finite(values.column(j))) continue;
    for (Index i = 0; i < values.rows; ++i) {
      if (!is_finite(values(i, j))) refuse(i, j);
    }
  }
}

template <class T>
[[noreturn]] void refuse_value(const char* source, T value, Index row, Index column,
                               const std::string& hint = {}) {
  fail(Status::kNotFinite, source, " gave ", value, " at row ", row, ", column ", column,
       "; every value must be set and finite", hint);
}

template <class T>
void require_finite(View<T> block, Indices rows, Indices columns, const char* source) {
  find_not_finite(
      block, [&](Index i, Index j) { refuse_value(source, block(i, j), rows[i], columns[j]); });
}

template <class T>
void require_finite_lines(View<T> lines, Side side, Indices indices, const char* source) {
  find_not_finite(lines, [&](Index i, Index k) {
    refuse_value(source, lines(i, k), side == kRows ? indices[k] : i,
                 side == kRows ? i : indices[k]);
  });
}

// For arrays with one column for each point.
template <class T>
void require_finite_columns(View<T> values, const char* name) {
  find_not_finite(values, [&](Index k, Index point) {
    fail(Status::kNotFinite, "element ", k, " of ", name, " at point ", point, " is ",
         values(k, point), "; every value must be finite");
  });
}

// Marks a callback's output, so that a value that it leaves unset is found.
template <class T>
void mark_unset(View<T> values) {
  if (values.stride == values.rows) values = {values.data, values.rows * values.columns, 1, 0};
  for (Index j = 0; j < values.columns; ++j) {
    std::ranges::fill(values.column(j), T(std::numeric_limits<double>::quiet_NaN()));
  }
}

// out = exp(2 pi i turns).
void exponentiate(View<const double> turns, View<Complex> out);

}  // namespace midbf
