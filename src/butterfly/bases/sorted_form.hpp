// The kernel of shared bases: a low-rank kernel, divided by the carriers of its far boxes.
#pragma once

#include <span>
#include <vector>

#include "butterfly/bases/sorted_kernel.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

class SortedForm final : public SortedKernel {
 public:
  SortedForm(const Both<SharedPoints>& points, const LowRankForm& form, Context& context);

  FitRule rule(Index expected_rank) const;
  FarField survey(Side far, int depth, int near_depth, Range range, const FitRule& rule,
                  Random random) const;
  Basis fit(FitTask task, OnCaller on_caller) const;
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller on_caller) const;

  double bytes() const { return bytes_; }  // that it has reserved
  Index rank() const { return sides_[kRows].factors.rows(); }
  Index amplitude_rank() const { return sides_[kRows].amplitude.rows(); }
  bool complex_amplitude() const { return complex_amplitude_; }

  // One column for each position. The root's centre is the origin.
  const Matrix<double>& factors(Side side) const { return sides_[side].factors; }
  const Matrix<Complex>& amplitude(Side side) const { return sides_[side].amplitude; }

  // Every centre lies midway between those of the box's children.
  std::span<const double> centre(Side side, int depth, Index box) const {
    return sides_[side].centres.column((Index{1} << depth) + box);
  }

  // A few of the boxes that are largest in the phase.
  Indices largest_boxes(Side side, int depth) const { return sides_[side].largest[depth]; }

  // The factors of points less the centres of their boxes.
  void offsets(Side side, int depth, Indices points, View<double> out) const;

 private:
  struct SideData {
    Matrix<double> factors;
    Matrix<Complex> amplitude;
    Matrix<double> centres;                   // numbered as in a heap, from 1
    std::vector<std::vector<Index>> largest;  // by depth
  };

  void normalize_amplitude(Random random);
  Matrix<Complex> amplitudes(Side side, Indices near, Indices far) const;

  Context& context_;
  Both<SideData> sides_;
  bool complex_amplitude_ = false;
  double bytes_;
  Reservation memory_;
};

}  // namespace midbf
