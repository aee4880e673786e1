#include "kernel/line_sum.hpp"

#include <algorithm>

#include "linalg/blas.hpp"
#include "simd/waves.hpp"

namespace midbf {

void add_lines(const LowRankForm& form, Side side, Indices indices, View<const Complex> weights,
               View<Complex> sums, Context& context) {
  const Factors& own = form.sides[side];
  const Factors& other = form.sides[opposite(side)];
  const Index rank = form.phase_rank();
  const Index terms = std::max<Index>(form.amplitude_rank(), 1);
  const Index width = round_up(std::ssize(indices), simd::kLanes<double>);
  // `mixing` takes a point's cosines and sines to the two parts of each term of the amplitude.
  Matrix<double> lanes(width, rank);
  Matrix<double> mixing(2 * width, 2 * terms * sums.columns);
  for (Index j = 0; j < std::ssize(indices); ++j) {
    for (Index q = 0; q < rank; ++q) lanes(j, q) = own.phase(q, indices[j]);
    for (Index k = 0; k < terms * sums.columns; ++k) {
      const Complex weight =
          weights(j, k / terms) * own.scales[indices[j]] *
          (form.amplitude_rank() > 0 ? own.amplitude(k % terms, indices[j]) : 1.0);
      mixing(j, 2 * k) = mixing(width + j, 2 * k + 1) = weight.real();
      mixing(j, 2 * k + 1) = weight.imag();
      mixing(width + j, 2 * k) = -weight.imag();
    }
  }
  constexpr Index kTask = 2048;
  constexpr Index kBlock = 16;
  context.for_each(ceil_div(sums.rows, kTask), [&](Index task) {
    Matrix<double> waves(2 * width, kBlock);
    Matrix<double> parts(mixing.columns(), kBlock);
    const Index last = std::min((task + 1) * kTask, sums.rows);
    for (Index first = task * kTask; first < last; first += kBlock) {
      const Index count = std::min(kBlock, last - first);
      simd::evaluate(simd::Waves<double, double>{.rank = rank,
                                                 .lanes = lanes.data(),
                                                 .lane_stride = width,
                                                 .width = width,
                                                 .points = other.phase.data() + first * rank,
                                                 .point_stride = rank,
                                                 .rank_stride = 1,
                                                 .count = count,
                                                 .out = waves.data()});
      gemm<double>(Op::kTranspose, mixing, Op::kNone, waves, parts);
      for (Index v = 0; v < sums.columns; ++v) {
        for (Index i = 0; i < count; ++i) {
          const double* const part = &parts(2 * terms * v, i);
          Complex value;
          for (Index k = 0; k < terms; ++k) {
            const Complex term(part[2 * k], part[2 * k + 1]);
            value += form.amplitude_rank() > 0 ? times(term, other.amplitude(k, first + i)) : term;
          }
          sums(first + i, v) += times(value, other.scales[first + i]);
        }
      }
    }
  });
}

}  // namespace midbf
