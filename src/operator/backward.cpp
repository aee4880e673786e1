// For random x and y, y^T (K x) must equal (K^T y)^T x. The sketch has sixteen such pairs.
#include "operator/backward.hpp"

#include <cmath>
#include <string>

#include "base/error.hpp"
#include "base/magnitude.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"

namespace midbf {
namespace {

// a^T b.
Matrix<Complex> pairings(const Matrix<Complex>& a, const Matrix<Complex>& b) {
  Matrix<Complex> result(a.columns(), b.columns());
  gemm<Complex>(Op::kTranspose, a, Op::kNone, b, result);
  return result;
}

Matrix<Complex> conjugated(Matrix<Complex> a) {
  for (Complex& value : a.values()) value = std::conj(value);
  return a;
}

struct Likeness {
  double difference = 0;  // relative to what was expected
  Complex factor;         // that best takes the expected values to the actual ones
  double rest = 1;        // the difference that the factor leaves, relative to the actual values

  Likeness(const Matrix<Complex>& actual, const Matrix<Complex>& expected) {
    const double actual_unit = typical_size(actual);
    const double unit = typical_size(expected);
    double size = 0;
    double wrong = 0;
    for (Index k = 0; k < actual.size(); ++k) {
      size += std::norm(expected.data()[k] / unit);
      wrong += std::norm((actual.data()[k] - expected.data()[k]) / unit);
      factor += std::conj(expected.data()[k] / unit) * (actual.data()[k] / actual_unit);
    }
    difference = relative_error(wrong, size);
    if (factor == 0.0) return;
    factor *= actual_unit / unit / size;
    double left = 0;
    for (Index k = 0; k < actual.size(); ++k) {
      left += std::norm((actual.data()[k] - factor * expected.data()[k]) / actual_unit);
    }
    rest = relative_error(left, static_cast<double>(actual.size()));
  }

  // Noise leaves as much after the best factor as before it.
  bool is_factor() const { return rest < kMostNoise * std::min(difference, 1.0); }
};

std::string spelled(Complex factor) {
  constexpr double kUnseen = 1e-3;  // beside the three digits that a message shows
  if (std::abs(factor - 1.0) < 10 * kUnseen) return text("1 + ", factor - 1.0);
  if (std::abs(factor.imag()) >= kUnseen * std::abs(factor)) return text(factor);
  // Whole factors, such as a length, are given in full.
  const double whole = std::rint(factor.real());
  return std::abs(whole) < 1e9 &&
                 std::abs(factor.real() - whole) < kUnseen * kUnseen * std::abs(whole)
             ? text(std::llround(whole))
             : text(factor.real());
}

}  // namespace

double compare_backward(const Kernel& kernel, const Sketch& sketch, double tolerance) {
  const Matrix<Complex> backward = pairings(sketch.products(kRows), sketch.inputs(kColumns));
  const Likeness declared(backward, pairings(sketch.inputs(kRows), sketch.products(kColumns)));
  if (declared.difference <= std::max(tolerance, kRoundingBound)) return declared.difference;

  const bool adjoint = kernel.access().adjoint;
  const char* name = adjoint ? "adjoint" : "transpose";
  const char* other_name = adjoint ? "transpose" : "adjoint";
  // The kernel conjugates what an adjoint callback gives.
  const auto as_given = [&](Complex factor) { return adjoint ? std::conj(factor) : factor; };
  require(!declared.is_factor(), "the backward callback is off by a factor: it gives ",
          spelled(as_given(declared.factor)), " times the ", name,
          " of the forward one; divide its result by that");

  // The other operation would pass for the transpose of the conjugate of K.
  Matrix<Complex> mirrored(kernel.size(kRows), kCheckVectors);
  kernel.multiply(kColumns, conjugated(sketch.inputs(kColumns)), mirrored);
  const Likeness other(backward, pairings(sketch.inputs(kRows), conjugated(std::move(mirrored))));
  if (other.rest < kMostNoise * std::min(declared.rest, 1.0)) {
    const bool scaled = other.difference > kRoundingBound && other.is_factor();
    fail(Status::kArgument, "the backward callback gives ",
         scaled ? spelled(as_given(other.factor)) + " times " : "", "the ", other_name,
         " of the forward one, where the ", name,
         " is expected; conjugate its input and its result",
         scaled ? ", and divide by that factor" : "");
  }
  require(declared.difference <= kMostNoise,
          "the backward callback is unrelated to the forward one: it is no multiple of its adjoint "
          "or its transpose, and their products disagree by ",
          declared.difference, "; check that both are linear, and order the points alike");
  return declared.difference;
}

}  // namespace midbf
