#include "kernel/description.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernel/coincidence.hpp"
#include "kernel/low_rank.hpp"
#include "kernel/values.hpp"

namespace midbf {
namespace {

void to_turns(View<double> radians) {
  for (Index j = 0; j < radians.columns; ++j) {
    for (double& value : radians.column(j)) value /= kTwoPi;
  }
}

class RadianKernel final : public Kernel {
 public:
  explicit RadianKernel(SharedKernel inner)
      : Kernel(inner->point_sets()), inner_(std::move(inner)) {}

  Access access() const override { return inner_->access(); }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    inner_->phases(rows, columns, out);
    to_turns(out);
  }
  void phase_lines(Side side, Indices indices, View<double> out) const override {
    inner_->phase_lines(side, indices, out);
    to_turns(out);
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    Matrix<double> turns(out.rows, out.columns, Unset{});
    phases(rows, columns, turns);
    exponentiate(turns, out);
  }
  void lines(Side side, Indices indices, View<Complex> out) const override {
    if (access().entries) return Kernel::lines(side, indices, out);
    Matrix<double> turns(out.rows, out.columns);
    phase_lines(side, indices, turns);
    exponentiate(turns, out);
  }
  Indices fixed_lines(Side side) const override { return inner_->fixed_lines(side); }

 private:
  SharedKernel inner_;
};

SharedKernel in_turns(SharedKernel kernel) {
  const auto form = kernel->form();
  if (!form) return std::make_shared<RadianKernel>(std::move(kernel));
  Matrix<double> u = form->sides[kRows].phase;
  to_turns(u);
  return make_factor_kernel(kernel->point_sets(), u, form->sides[kColumns].phase);
}

// Where points coincide, the coordinates that both have are the position, and tell near from far.
Both<SharedPoints> in_one_space(Both<SharedPoints> points) {
  const Index dimension = std::min(points[kRows]->dimension(), points[kColumns]->dimension());
  for (SharedPoints& own : points) {
    if (own->dimension() > dimension) own = std::make_shared<Points>(own->placed_by(dimension));
  }
  return points;
}

using SharedCoincidences = std::shared_ptr<const Coincidences>;

BlockCallback<Complex> entries_with(Complex value, BlockCallback<Complex> entries,
                                    SharedCoincidences where) {
  return [value, entries = std::move(entries), where = std::move(where)](
             Indices rows, Indices columns, Complex* block) {
    entries(rows, columns, block);
    for (const auto [i, j] : where->in_block(rows, columns))
      block[i + j * std::ssize(rows)] = value;
  };
}

// A phase that is finite at a coincidence stays, since it is smooth there as a rule.
BlockCallback<double> finite_phase(BlockCallback<double> phase, SharedCoincidences where) {
  return [phase = std::move(phase), where = std::move(where)](Indices rows, Indices columns,
                                                              double* block) {
    phase(rows, columns, block);
    for (const auto [i, j] : where->in_block(rows, columns)) {
      double& value = block[i + j * std::ssize(rows)];
      if (!std::isfinite(value)) value = 0;
    }
  };
}

// The amplitude that makes the entry `value`, given the `waves` that it multiplies.
BlockCallback<Complex> amplitude_with(Complex value, BlockCallback<Complex> amplitude,
                                      SharedKernel waves, SharedCoincidences where) {
  return [value, amplitude = std::move(amplitude), waves = std::move(waves),
          where = std::move(where)](Indices rows, Indices columns, Complex* block) {
    const View<Complex> out{block, std::ssize(rows), std::ssize(columns), std::ssize(rows)};
    if (amplitude) {
      amplitude(rows, columns, block);
    } else {
      std::fill_n(block, out.rows * out.columns, 1.0);
    }
    const std::vector<Both<Index>> places = where->in_block(rows, columns);
    Matrix<Complex> wave;
    if (value != 0.0 && !places.empty()) {
      wave = Matrix<Complex>(out.rows, out.columns, Unset{});
      waves->entries(rows, columns, wave);
    }
    for (const auto [i, j] : places) out(i, j) = value == 0.0 ? 0 : value * std::conj(wave(i, j));
  };
}

}  // namespace

SharedKernel Description::kernel() const {
  Both<SharedPoints> points = base->point_sets();
  const SharedCoincidences where = coincident ? std::make_shared<Coincidences>(points) : nullptr;
  const bool meets = where && !where->empty();
  if (meets) points = in_one_space(points);
  SharedKernel made = base;
  if (meets && entries) made = make_entry_kernel(points, entries_with(*coincident, entries, where));
  if (meets && phase) made = make_phase_kernel(points, finite_phase(phase, where));
  if (radians) made = in_turns(std::move(made));
  if (!meets || entries) return decorate(made, amplitude, thread_safe);
  return decorate(made, amplitude_with(*coincident, amplitude, made, where), thread_safe);
}

}  // namespace midbf
