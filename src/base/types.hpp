// The scalar types and small enumerations that every module shares.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>

namespace midbf {

using Index = std::int64_t;
using Complex = std::complex<double>;
using Indices = std::span<const Index>;

inline constexpr double kTwoPi = 2 * std::numbers::pi;

// Rows belong to the points x, columns to the points xi. The values index a Both<T>.
enum Side : int { kRows = 0, kColumns = 1 };
inline constexpr std::array<Side, 2> kSides{kRows, kColumns};

constexpr Side opposite(Side side) { return side == kRows ? kColumns : kRows; }
constexpr const char* line_name(Side side) { return side == kRows ? "row" : "column"; }

template <class T>
using Both = std::array<T, 2>;

enum class Operation : int { kForward, kTranspose, kAdjoint };

// The side whose points carry an operation's input.
constexpr Side input_side(Operation operation) {
  return operation == Operation::kForward ? kColumns : kRows;
}

struct Range {
  Index first = 0;
  Index last = 0;  // one past the end

  Index size() const { return last - first; }
};

// a b, without the slow care for infinities that std::complex takes.
constexpr Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

constexpr Index ceil_div(Index value, Index unit) { return (value + unit - 1) / unit; }
constexpr Index round_up(Index value, Index unit) { return ceil_div(value, unit) * unit; }

}  // namespace midbf
