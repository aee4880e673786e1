// The low-rank form that recovery produces and the shared-basis butterfly consumes:
//
//     K(i, j) = s(i) t(j) (p_i . q_j) exp(2 pi i u_i . v_j),
//
// where the dot products conjugate nothing.
#pragma once

#include <cstdint>
#include <memory>

#include "kernel/kernel.hpp"

namespace midbf {

// One side's part of the form. Each matrix has one column for each point.
struct Factors {
  // u or v. It is smooth within a piece, and may have no rows.
  Matrix<double> phase;
  // p or q, smooth within a piece. With no rows the product counts as 1.
  Matrix<Complex> amplitude;
  // s or t, which need not be smooth. Where it is 0 the point's other factors mean nothing.
  Buffer<Complex> scales;
  // The piece of each point, numbered from 0.
  Buffer<std::int32_t> pieces;

  Index bytes() const {
    return phase.bytes() + amplitude.bytes() + bytes_of(scales) + bytes_of(pieces);
  }
};

struct LowRankForm {
  Both<Factors> sides;
  double error = 0;  // relative root-mean-square error against the kernel that it came from

  Index phase_rank() const { return sides[kRows].phase.rows(); }
  Index amplitude_rank() const { return sides[kRows].amplitude.rows(); }
  Index bytes() const { return sides[kRows].bytes() + sides[kColumns].bytes(); }

  void phases(Indices rows, Indices columns, View<double> out) const;  // u_i . v_j
  void entries(Indices rows, Indices columns, View<Complex> out) const;
};

// The kernel exp(2 pi i u_i . v_j), whose phase is given by its factors.
SharedKernel make_factor_kernel(Both<SharedPoints> points, View<const double> u,
                                View<const double> v);

// The kernel that a recovered form defines.
SharedKernel make_form_kernel(Both<SharedPoints> points, std::shared_ptr<const LowRankForm> form);

}  // namespace midbf
