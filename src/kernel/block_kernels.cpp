// Kernels whose callbacks give blocks: phases, entries and amplitudes.
#include <string>
#include <utility>

#include "kernel/callbacks.hpp"
#include "kernel/coincidence.hpp"
#include "kernel/values.hpp"

namespace midbf {
namespace {

std::string whereabouts(const Kernel& kernel, Both<Index> entry) {
  std::string said;
  for (const Side side : kSides) {
    const Points& points = kernel.points(side);
    for (Index axis = 0; axis < points.all_coordinates(); ++axis) {
      const char* opening = side == kRows ? ". There x is (" : ") and xi is (";
      said += text(axis == 0 ? opening : ", ", points.coordinate(axis, entry[side]));
    }
  }
  const bool same = coincide(kernel.point_sets(), entry[kRows], entry[kColumns]);
  return said + (same ? "); they coincide, so give the entry there as `coincident`" : ")");
}

template <class T>
void read(const Kernel& kernel, const BlockCallback<T>& callback, Indices rows, Indices columns,
          View<T> out, const char* source) {
  if (rows.empty() || columns.empty()) return;
  mark_unset(out);
  callback(rows, columns, out.data);
  find_not_finite(out, [&](Index i, Index j) {
    refuse_value(source, out(i, j), rows[i], columns[j],
                 whereabouts(kernel, {rows[i], columns[j]}));
  });
}

class PhaseKernel final : public Kernel {
 public:
  PhaseKernel(Both<SharedPoints> points, BlockCallback<double> phase)
      : Kernel(std::move(points)), phase_(std::move(phase)) {}

  Access access() const override { return {.entries = true, .phase = true}; }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    read(*this, phase_, rows, columns, out, "the phase callback");
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    Matrix<double> turns(out.rows, out.columns, Unset{});
    phases(rows, columns, turns);
    exponentiate(turns, out);
  }

 private:
  BlockCallback<double> phase_;
};

class EntryKernel final : public Kernel {
 public:
  EntryKernel(Both<SharedPoints> points, BlockCallback<Complex> entries)
      : Kernel(std::move(points)), entries_(std::move(entries)) {}

  Access access() const override { return {.entries = true}; }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    read(*this, entries_, rows, columns, out, "the entry callback");
  }

 private:
  BlockCallback<Complex> entries_;
};

class DecoratedKernel final : public Kernel {
 public:
  DecoratedKernel(SharedKernel inner, BlockCallback<Complex> amplitude, bool thread_safe)
      : Kernel(inner->point_sets()),
        inner_(std::move(inner)),
        amplitude_(std::move(amplitude)),
        thread_safe_(thread_safe) {}

  Access access() const override {
    Access access = inner_->access();
    access.amplitude = static_cast<bool>(amplitude_);
    access.concurrent = access.entries && thread_safe_;
    return access;
  }
  void lines(Side side, Indices indices, View<Complex> out) const override {
    inner_->lines(side, indices, out);
    modulate(out, [&](View<Complex> amplitude) { amplitude_lines(side, indices, amplitude); });
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    inner_->entries(rows, columns, out);
    modulate(out, [&](View<Complex> amplitude) { amplitudes(rows, columns, amplitude); });
  }
  void amplitudes(Indices rows, Indices columns, View<Complex> out) const override {
    read(*this, amplitude_, rows, columns, out, "the amplitude callback");
  }
  void phase_lines(Side side, Indices indices, View<double> out) const override {
    inner_->phase_lines(side, indices, out);
  }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    inner_->phases(rows, columns, out);
  }
  Indices fixed_lines(Side side) const override { return inner_->fixed_lines(side); }
  std::shared_ptr<const LowRankForm> form() const override { return inner_->form(); }

 private:
  template <class Read>
  void modulate(View<Complex> out, const Read& read_amplitude) const {
    if (!amplitude_) return;
    Matrix<Complex> amplitude(out.rows, out.columns, Unset{});
    read_amplitude(amplitude.view());
    for (Index j = 0; j < out.columns; ++j) {
      for (Index i = 0; i < out.rows; ++i) out(i, j) = times(out(i, j), amplitude(i, j));
    }
  }

  SharedKernel inner_;
  BlockCallback<Complex> amplitude_;
  bool thread_safe_;
};

}  // namespace

SharedKernel make_phase_kernel(Both<SharedPoints> points, BlockCallback<double> phase) {
  return std::make_shared<PhaseKernel>(std::move(points), std::move(phase));
}

SharedKernel make_entry_kernel(Both<SharedPoints> points, BlockCallback<Complex> entries) {
  return std::make_shared<EntryKernel>(std::move(points), std::move(entries));
}

SharedKernel decorate(SharedKernel kernel, BlockCallback<Complex> amplitude, bool thread_safe) {
  const Access access = kernel->access();
  if (!amplitude && (!thread_safe || !access.entries || access.concurrent)) return kernel;
  return std::make_shared<DecoratedKernel>(std::move(kernel), std::move(amplitude), thread_safe);
}

}  // namespace midbf
