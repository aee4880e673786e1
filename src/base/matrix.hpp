// Column-major matrices, and views of them.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "base/buffer.hpp"
#include "base/types.hpp"

namespace midbf {

template <class T>
struct View {
  T* data = nullptr;
  Index rows = 0;
  Index columns = 0;
  Index stride = 0;  // between columns

  T& operator()(Index i, Index j) const { return data[i + j * stride]; }
  std::span<T> column(Index j) const { return {data + j * stride, static_cast<std::size_t>(rows)}; }
  View block(Index i, Index j, Index height, Index width) const {
    return {data + i + j * stride, height, width, stride};
  }
  View column_range(Index j, Index width) const { return block(0, j, rows, width); }

  // NOLINTNEXTLINE(google-explicit-constructor): a writable view is also a read-only one.
  operator View<const T>() const { return {data, rows, columns, stride}; }
};

// A read-only parameter that takes no part in template deduction, so that a Matrix converts to it.
template <class T>
using ConstView = std::type_identity_t<View<const T>>;

// Starts as zeros, unless it is Unset.
template <class T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index columns) : values_(rows * columns), rows_(rows), columns_(columns) {}
  Matrix(Index rows, Index columns, Unset /*tag*/)
      : values_(unset_buffer<T>(rows * columns)), rows_(rows), columns_(columns) {}
  explicit Matrix(View<const T> source) : Matrix(source.rows, source.columns, Unset{}) {
    for (Index j = 0; j < columns_; ++j) std::ranges::copy(source.column(j), column(j).begin());
  }

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  Index size() const { return rows_ * columns_; }
  Index bytes() const { return bytes_of(values_); }
  T* data() { return values_.data(); }
  const T* data() const { return values_.data(); }
  std::span<T> values() { return values_; }
  std::span<const T> values() const { return values_; }

  T& operator()(Index i, Index j) { return values_[i + j * rows_]; }
  const T& operator()(Index i, Index j) const { return values_[i + j * rows_]; }
  std::span<T> column(Index j) { return view().column(j); }
  std::span<const T> column(Index j) const { return view().column(j); }

  View<T> view() { return {data(), rows_, columns_, rows_}; }
  View<const T> view() const { return {data(), rows_, columns_, rows_}; }
  operator View<T>() { return view(); }              // NOLINT(google-explicit-constructor)
  operator View<const T>() const { return view(); }  // NOLINT(google-explicit-constructor)

  // Keeps the columns that remain; new ones are zero.
  void resize_columns(Index columns) {
    values_.resize(rows_ * columns);
    columns_ = columns;
  }

 private:
  Buffer<T> values_;
  Index rows_ = 0;
  Index columns_ = 0;
};

template <class T>
Matrix<std::remove_const_t<T>> transposed(View<T> a) {
  constexpr Index kBlock = 32;
  Matrix<std::remove_const_t<T>> result(a.columns, a.rows, Unset{});
  for (Index j0 = 0; j0 < a.columns; j0 += kBlock) {
    const Index end = std::min(j0 + kBlock, a.columns);
    for (Index i = 0; i < a.rows; ++i) {
      for (Index j = j0; j < end; ++j) result(j, i) = a(i, j);
    }
  }
  return result;
}

template <class T, class List>
Matrix<std::remove_const_t<T>> select_columns(View<T> a, const List& columns) {
  Matrix<std::remove_const_t<T>> result(a.rows, std::ssize(columns), Unset{});
  for (Index j = 0; j < result.columns(); ++j) {
    std::ranges::copy(a.column(columns[j]), result.column(j).begin());
  }
  return result;
}

template <class T, class List>
Matrix<std::remove_const_t<T>> select_rows(View<T> a, const List& rows) {
  Matrix<std::remove_const_t<T>> result(std::ssize(rows), a.columns, Unset{});
  for (Index j = 0; j < a.columns; ++j) {
    for (Index i = 0; i < result.rows(); ++i) result(i, j) = a(rows[i], j);
  }
  return result;
}

}  // namespace midbf
