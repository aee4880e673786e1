#include "problems/legendre.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace problems {
namespace {

constexpr int64_t kStride = 16;  // degrees between checkpoints

// The three-term recurrence on P_k and P_k - P_{k-1}, which keeps its digits near t = 0, where the
// usual form loses k^2 roundings.
template <typename Real>
struct Recurrence {
  Real versine;  // 1 - cos(pi t)
  Real value = 1;
  Real difference = 0;

  void advance(int64_t from, int64_t to) {
    for (int64_t degree = from; degree < to; ++degree) {
      const auto k = static_cast<Real>(degree);
      difference = k / (k + 1) * difference - (2 * k + 1) / (k + 1) * versine * value;
      value += difference;
    }
  }
};

template <typename Real>
Real versine(Real t) {
  const Real sine = std::sin(std::numbers::pi_v<Real> / 2 * t);
  return 2 * sine * sine;
}

}  // namespace

Legendre::Legendre(int64_t n) : n_(n), per_node_((n + kStride - 1) / kStride) {
  const int64_t nodes = (n + 1) / 2;
  checkpoints_.reserve(nodes * per_node_);
  for (int64_t i = 0; i < nodes; ++i) {
    // Extended precision, because an error in the angle is magnified k times.
    Recurrence<long double> p{versine((i + 0.5L) / n)};
    for (int64_t k = 0; k < n; k += kStride) {
      checkpoints_.push_back({static_cast<double>(p.value), static_cast<double>(p.difference)});
      p.advance(k, k + kStride);
    }
  }
}

double Legendre::operator()(double t, int64_t k) const {
  const double sign = t > 0.5 && k % 2 == 1 ? -1 : 1;  // P_k(-x) = (-1)^k P_k(x)
  const auto n = static_cast<double>(n_);
  double folded = std::min(t, 1 - t);
  const auto node = static_cast<int64_t>(folded * n);
  const double node_t = (static_cast<double>(node) + 0.5) / n;

  double value = 0;
  if (k < n_ && std::abs(folded - node_t) < 0x1p-51) {
    folded = node_t;
    const Checkpoint& start = checkpoints_[node * per_node_ + k / kStride];
    Recurrence<double> p{versine(folded), start.value, start.difference};
    p.advance(k - k % kStride, k);
    value = p.value;
  } else {
    Recurrence<long double> p{versine<long double>(folded)};
    p.advance(0, k);
    value = static_cast<double>(p.value);
  }
  using std::numbers::pi;
  return sign * std::sqrt(pi * (static_cast<double>(k) + 0.5) * std::sin(pi * folded)) * value;
}

}  // namespace problems
