// The caller's vectors, real or complex and in either precision, read and written where they lie.
#pragma once

#include <complex>
#include <cstddef>
#include <type_traits>

#include "base/matrix.hpp"

namespace midbf {

// As midbf_type numbers them.
enum class Type : int { kComplexDouble, kComplexFloat, kDouble, kFloat };

constexpr bool is_real(Type type) { return type == Type::kDouble || type == Type::kFloat; }
constexpr bool is_single(Type type) { return type == Type::kComplexFloat || type == Type::kFloat; }
constexpr Type type_of(bool real, bool single) {
  return static_cast<Type>((real ? 2 : 0) + (single ? 1 : 0));
}
constexpr Index element_bytes(Type type) {
  return Index{is_real(type) ? 1 : 2} * (is_single(type) ? 4 : 8);
}

// Returns use(T{}) for the C++ type that `type` names.
template <class Use>
[[gnu::always_inline]] inline auto with_type(Type type, const Use& use) {
  if (type == Type::kComplexDouble) return use(Complex{});
  if (type == Type::kComplexFloat) return use(std::complex<float>{});
  return type == Type::kDouble ? use(double{}) : use(float{});
}

// A real type takes the real part.
template <class T>
T narrowed(Complex value) {
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(value.real());
  } else {
    return T(value);
  }
}

// One vector in each column. `Byte` is std::byte, const if they are only read.
template <class Byte>
struct TypedView {
  template <class T>
  using Element = std::conditional_t<std::is_const_v<Byte>, const T, T>;

  Byte* data;
  Type type;
  Index rows;
  Index columns;
  Index step;    // in bytes, between rows
  Index stride;  // in bytes, between columns

  // Here `stride` counts elements.
  TypedView(Element<void>* first, Type type, Index rows, Index columns, Index stride)
      : data(static_cast<Byte*>(first)),
        type(type),
        rows(rows),
        columns(columns),
        step(element_bytes(type)),
        stride(rows > 0 && columns > 1 ? stride * step : 0) {}
  // NOLINTBEGIN(google-explicit-constructor): the library's own vectors are of one of the types.
  template <class T>
  TypedView(View<T> view)
      : TypedView(view.data, Type::kComplexDouble, view.rows, view.columns, view.stride) {
    static_assert(std::is_same_v<const T, const Complex>);
  }
  TypedView(Element<Matrix<Complex>>& matrix) : TypedView(matrix.view()) {}
  // NOLINTEND(google-explicit-constructor)

  TypedView column_range(Index first, Index count) const {
    TypedView range = *this;
    range.data += first * stride;
    range.columns = count;
    return range;
  }
  // The real (0) or the imaginary (1) parts of complex vectors.
  TypedView part(Index which) const {
    TypedView parts = *this;
    parts.type = type_of(true, is_single(type));
    if (rows > 0) parts.data += which * element_bytes(parts.type);
    return parts;
  }

  template <class T>
  Element<T>& at(Index i, Index v) const {
    return *reinterpret_cast<Element<T>*>(data + i * step + v * stride);
  }
  Complex operator()(Index i, Index v) const {
    return with_type(type, [&]<class T>(T) { return Complex(at<T>(i, v)); });
  }
  void set(Index i, Index v, Complex value) const {
    with_type(type, [&]<class T>(T) { at<T>(i, v) = narrowed<T>(value); });
  }
  void add(Index i, Index v, Complex value) const { set(i, v, (*this)(i, v) + value); }
  void clear() const {
    for (Index v = 0; v < columns; ++v) {
      for (Index i = 0; i < rows; ++i) set(i, v, {});
    }
  }
  // Copies one vector to `room`, and returns it there.
  std::span<const Complex> widened(Index v, Complex* room) const {
    for (Index i = 0; i < rows; ++i) room[i] = (*this)(i, v);
    return {room, static_cast<std::size_t>(rows)};
  }
};

using Inputs = TypedView<const std::byte>;
using Outputs = TypedView<std::byte>;

}  // namespace midbf
