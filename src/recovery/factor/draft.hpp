// A low-rank form in the making, which the phase and the amplitude are multiplied into.
#pragma once

#include "kernel/low_rank.hpp"
#include "recovery/lowrank/compress.hpp"

namespace midbf {

struct Draft {
  // The kernel whose entries are all 1.
  explicit Draft(Both<Index> sizes);

  // Times exp(2 pi i phase). Its offsets go into the scales.
  void set_phase(LowRank<double> phase);

  // Times a draft that has no amplitude factors, if this one has no phase.
  void set_phase(Draft waves);

  // Times an amplitude of the given typical size. One of rank 1 goes into the scales.
  template <class T>
  void set_amplitude(LowRank<T> amplitude, double size);

  // The same kernel on more points: point k becomes live[side][k], and the others are masked.
  void unpack(Both<Indices> live, Both<Index> sizes);

  Both<std::span<const Complex>> scales() const {
    return {form.sides[kRows].scales, form.sides[kColumns].scales};
  }

  LowRankForm form;            // its error is the fits' own estimate
  Cause cause = Cause::kNone;  // of the largest shortfall in a fit
  double noise = 0;            // relative: the error that the fits have seen in nearly every entry
  double phase_size = 0;       // the root mean square, in turns

 private:
  void add_error(double error, Cause why);
};

}  // namespace midbf
