// The approximation A ~ C W^+ R from columns C, rows R and the core W in which they cross.
//
// The pseudo-inverse comes from the core's
// singular value decomposition and is applied in factors, which keeps it stable at any rank.
#pragma once

#include <vector>

#include "recovery/access/lines.hpp"

namespace midbf {

template <class T>
class Cross {
 public:
  // From the first counts[side] lines, without the core's singular values that are below `floor` or
  // below `relative_floor` times the largest.
  Cross(const Lines<T>& lines, Both<Index> counts, double floor, double relative_floor);

  const Lines<T>& lines() const { return *lines_; }
  Index count(Side side) const { return bases_[side].rows(); }
  Index rank() const { return std::ssize(values_); }
  const std::vector<double>& values() const { return values_; }
  void truncate(Index rank);

  // A(i, j) is the sum over k of f(k, i) values[k] g(k, j). This gives f or g at points of `side`.
  Matrix<T> factor(Side side, Indices points) const;
  // The matrix that makes them from the other side's lines at such a point.
  Matrix<T> projection(Side side) const;

  // For each of `points`, the combination of the side's lines that approximates its line.
  Matrix<T> weights(Side side, Indices points) const;

 private:
  const Lines<T>* lines_;
  Both<Matrix<T>> bases_;  // the core's singular vectors, as combinations of each side's lines
  std::vector<double> values_;
};

}  // namespace midbf
