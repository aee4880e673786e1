// The ways to read K. A kernel answers the requests that its Access lists; the others are faults.
//
// Blocks have one row for each row index and no gaps between columns. Lines are whole rows or whole
// columns of K, and each is one column of the result. Every value returned is finite.
#pragma once

#include <memory>

#include "base/matrix.hpp"
#include "base/random.hpp"
#include "geometry/points.hpp"

namespace midbf {

struct LowRankForm;

struct Access {
  bool entries = false;     // entries() is cheap for any block
  bool phase = false;       // phase_lines() gives the true phase; so does phases(), with `entries`
  bool amplitude = false;   // with `phase`: there is an amplitude, which amplitudes() gives
  bool products = false;    // multiply() works, and each line costs one product
  bool adjoint = false;     // with `products`: the backward callback is meant to be the adjoint
  bool fixed = false;       // only the lines of fixed_lines() exist
  bool concurrent = false;  // blocks may be read from several threads at once
};

class Kernel {
 public:
  explicit Kernel(Both<SharedPoints> points) : points_(std::move(points)) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  const Both<SharedPoints>& point_sets() const { return points_; }
  const Points& points(Side side) const { return *points_[side]; }
  Index size(Side side) const { return points_[side]->size(); }

  virtual Access access() const = 0;

  // Every kernel has lines. By default they come from entries().
  virtual void lines(Side side, Indices indices, View<Complex> out) const;
  // The same, with a buffer that an operator may use for its input.
  virtual void lines_with(Buffer<Complex>& /*room*/, Side side, Indices indices,
                          View<Complex> out) const {
    lines(side, indices, out);
  }
  virtual void phase_lines(Side side, Indices indices, View<double> out) const;
  virtual Indices fixed_lines(Side side) const;

  virtual void entries(Indices rows, Indices columns, View<Complex> out) const;
  virtual void phases(Indices rows, Indices columns, View<double> out) const;
  virtual void amplitudes(Indices rows, Indices columns, View<Complex> out) const;
  void amplitude_lines(Side side, Indices indices, View<Complex> out) const;

  // K (input on kColumns) or its transpose (input on kRows), on each column of `input`.
  virtual void multiply(Side input_side, View<const Complex> input, View<Complex> output) const;

  // The factors, where they are the kernel's definition; otherwise null. They leave out an
  // amplitude that Access::amplitude announces.
  virtual std::shared_ptr<const LowRankForm> form() const { return nullptr; }

 private:
  Both<SharedPoints> points_;
};

using SharedKernel = std::shared_ptr<const Kernel>;

// The block with one column for each of `indices` on `side`, and one row for each of `others`.
Matrix<Complex> read_block(const Kernel& kernel, Side side, Indices indices, Indices others);
// The block on `points` random rows and as many columns, or all that there are.
Matrix<Complex> random_block(const Kernel& kernel, Index points, Random random);

}  // namespace midbf
