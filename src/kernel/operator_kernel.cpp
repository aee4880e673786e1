// The kernel of a black-box operator: the paper's Scenario 2.
#include <utility>

#include "kernel/callbacks.hpp"
#include "kernel/values.hpp"

namespace midbf {
namespace {

void conjugate(std::span<Complex> values) {
  for (Complex& value : values) value = std::conj(value);
}

class OperatorKernel final : public Kernel {
 public:
  OperatorKernel(Both<SharedPoints> points, ProductCallback forward, ProductCallback backward,
                 bool backward_is_adjoint)
      : Kernel(std::move(points)),
        forward_(std::move(forward)),
        backward_(std::move(backward)),
        backward_is_adjoint_(backward_is_adjoint) {}

  Access access() const override { return {.products = true, .adjoint = backward_is_adjoint_}; }

  void lines(Side side, Indices indices, View<Complex> out) const override {
    Buffer<Complex> room;
    lines_with(room, side, indices, out);
  }

  void lines_with(Buffer<Complex>& room, Side side, Indices indices,
                  View<Complex> out) const override {
    const Index count = std::ssize(indices);
    const View<Complex> units{at_least(room, size(side) * count), size(side), count, size(side)};
    std::fill_n(units.data, size(side) * count, Complex{});
    for (Index k = 0; k < count; ++k) units(indices[k], k) = 1;
    if (!call(side, units, out)) require_finite_lines(out, side, indices, source(side));
  }

  void multiply(Side input_side, View<const Complex> input, View<Complex> output) const override {
    Matrix<Complex> copy(input);
    if (conjugates(input_side)) conjugate(copy.values());
    if (call(input_side, copy, output)) return;
    find_not_finite(output, [&](Index i, Index k) {
      // An entry that is to blame spoils every vector alike, and its line names it.
      if (output.columns > 1 && !is_finite(output(i, (k + 1) % output.columns))) {
        Matrix<Complex> line(input.rows, 1);
        lines(opposite(input_side), {&i, 1}, line);
      }
      fail(Status::kNotFinite, source(input_side), " gave ", output(i, k), " at index ", i,
           "; every value must be set and finite");
    });
  }

 private:
  static const char* source(Side input_side) {
    return input_side == kColumns ? "the forward callback" : "the backward callback";
  }
  bool conjugates(Side input_side) const { return input_side == kRows && backward_is_adjoint_; }

  // Returns whether all results are finite. They are read from memory once.
  bool call(Side input_side, View<const Complex> input, View<Complex> output) const {
    constexpr Index kStretch = 1024;
    if (input.rows * input.columns == 0 || output.rows == 0) return true;
    mark_unset(output);
    (input_side == kColumns ? forward_ : backward_)(input.columns, input.data, output.data);
    bool finite = true;
    for (Index k = 0; k < output.columns; ++k) {
      for (Index first = 0; first < output.rows; first += kStretch) {
        const std::span stretch(&output(first, k), std::min(kStretch, output.rows - first));
        if (conjugates(input_side)) conjugate(stretch);
        finite &= all_finite(stretch);
      }
    }
    return finite;
  }

  ProductCallback forward_;
  ProductCallback backward_;
  bool backward_is_adjoint_;
};

}  // namespace

SharedKernel make_operator_kernel(Both<SharedPoints> points, ProductCallback forward,
                                  ProductCallback backward, bool backward_is_adjoint) {
  return std::make_shared<OperatorKernel>(std::move(points), std::move(forward),
                                          std::move(backward), backward_is_adjoint);
}

}  // namespace midbf
