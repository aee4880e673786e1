// The mean square of a line's error over random vectors of unit entries is its squared norm. Four
// vectors put a line below a third of its true error about once in a thousand times, and a flaw
// shows in its row and in its column.
#include <algorithm>
#include <cmath>

#include "base/magnitude.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "operator/check.hpp"

namespace midbf {
namespace {

Profile compare_products(const Sketch& sketch, Side input_side, FastProduct fast, double unit) {
  const Matrix<Complex>& exact = sketch.products(input_side);
  Matrix<Complex> output(exact.rows(), kCheckVectors, Unset{});
  fast(input_side, sketch.inputs(input_side), output);
  Profile profile(exact.rows());
  for (Index v = 0; v < kCheckVectors; ++v) {
    for (Index i = 0; i < exact.rows(); ++i) {
      profile.size[i] += std::norm(exact(i, v) / unit) / kCheckVectors;
      profile.wrong[i] += std::norm((output(i, v) - exact(i, v)) / unit) / kCheckVectors;
    }
  }
  profile.set_weakest();
  return profile;
}

// For two products a and b, |a|^2 |b|^2 estimates ||K||_F^4 and |a^* b|^2 estimates ||K^* K||_F^2.
// Unlike a block of entries, they see a few lines that outweigh all others.
double rank_of_products(const Sketch& sketch, double unit) {
  double sizes = 0;
  double overlaps = 0;
  for (const Side side : kSides) {
    Matrix<Complex> products = sketch.products(side);
    for (Complex& value : products.values()) value /= unit;
    Matrix<Complex> inner(kCheckVectors, kCheckVectors);
    gram<Complex>(Op::kAdjoint, products, inner);
    for (Index b = 0; b < kCheckVectors; ++b) {
      for (Index a = 0; a < b; ++a) {
        sizes += inner(a, a).real() * inner(b, b).real();
        overlaps += std::norm(inner(a, b));
      }
    }
  }
  return sizes > 0 ? std::max(sizes / overlaps, 1.0) : 1;
}

}  // namespace

Measurement complete_check(const Kernel& kernel, const Sketch& sketch, FastProduct fast,
                           double progress, Context& context) {
  const Reservation memory(context.budget(), check_bytes(kernel, Check::kComplete), "the check");
  Measurement result{.check = Check::kComplete, .unit = typical_size(sketch.products(kColumns))};
  result.effective_rank = rank_of_products(sketch, result.unit);
  for (const Side side : kSides) {
    Profile& profile = result.profiles[side];
    profile = compare_products(sketch, opposite(side), fast, result.unit);
    const double error = relative_error(profile.total_wrong(), profile.total_size());
    result.error = std::hypot(result.error, error / std::numbers::sqrt2);
    result.suspects[side] = profile.worst(kSuspects);
    context.report(std::lerp(progress, 1.0, side == kRows ? 0.4 : 0.8));
  }
  const double tolerance = context.options().tolerance;
  for (const Side side : kSides) {
    Profile& profile = result.profiles[side];
    Indices left = result.suspects[side];
    // Once one line is far off, the check has failed whatever the others are.
    while (!left.empty() && profile.error(left[0]) > kSuspiciousLine * tolerance &&
           result.spike <= kAllowedSpike * tolerance) {
      const Indices lines = left.first(std::min<Index>(kCheckVectors, std::ssize(left)));
      left = left.subspan(lines.size());
      const Spikes spikes(kernel, fast, side, lines, context);
      for (Index k = 0; k < std::ssize(lines); ++k) {
        result.spike = std::max(result.spike, spikes.record(k, lines[k], result.unit, profile));
      }
    }
  }
  return result;
}

}  // namespace midbf
