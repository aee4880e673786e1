#include "kernel/real_part.hpp"

#include <algorithm>

namespace midbf {
namespace {

class RealPartKernel final : public Kernel {
 public:
  explicit RealPartKernel(const Kernel& whole) : Kernel(whole.point_sets()), whole_(whole) {}

  Access access() const override {
    Access access = whole_.access();
    access.phase = access.amplitude = false;
    return access;
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    whole_.entries(rows, columns, out);
    drop_imaginary_parts(out);
  }
  void lines(Side side, Indices indices, View<Complex> out) const override {
    whole_.lines(side, indices, out);
    drop_imaginary_parts(out);
  }
  Indices fixed_lines(Side side) const override { return whole_.fixed_lines(side); }
  void multiply(Side input_side, View<const Complex> input, View<Complex> output) const override {
    Matrix<Complex> products(output.rows, 2 * output.columns, Unset{});
    whole_.multiply(input_side, split_parts(input), products);
    for (Index v = 0; v < output.columns; ++v) std::ranges::fill(output.column(v), Complex{});
    add_joined_parts(products, output);
  }

 private:
  const Kernel& whole_;
};

}  // namespace

SharedKernel real_part(const Kernel& whole) { return std::make_shared<RealPartKernel>(whole); }

void drop_imaginary_parts(View<Complex> values) {
  for (Index j = 0; j < values.columns; ++j) {
    for (Complex& value : values.column(j)) value = value.real();
  }
}

Matrix<Complex> split_parts(View<const Complex> input) {
  Matrix<Complex> parts(input.rows, 2 * input.columns, Unset{});
  for (Index v = 0; v < input.columns; ++v) {
    for (Index i = 0; i < input.rows; ++i) {
      parts(i, 2 * v) = input(i, v).real();
      parts(i, 2 * v + 1) = input(i, v).imag();
    }
  }
  return parts;
}

void add_joined_parts(View<const Complex> products, View<Complex> sums) {
  for (Index v = 0; v < sums.columns; ++v) {
    for (Index i = 0; i < sums.rows; ++i) {
      sums(i, v) += Complex(products(i, 2 * v).real(), products(i, 2 * v + 1).real());
    }
  }
}

}  // namespace midbf
