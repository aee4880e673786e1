// Kernels known through whole rows and columns of the phase: the paper's Scenario 3.
#include <unordered_map>
#include <utility>
#include <vector>

#include "kernel/callbacks.hpp"
#include "kernel/values.hpp"

namespace midbf {
namespace {

class PhaseLinesKernel : public Kernel {
 public:
  using Kernel::Kernel;

  void lines(Side side, Indices indices, View<Complex> out) const final {
    Matrix<double> turns(out.rows, out.columns);
    phase_lines(side, indices, turns);
    exponentiate(turns, out);
  }
};

class RequestedLines final : public PhaseLinesKernel {
 public:
  RequestedLines(Both<SharedPoints> points, LinesCallback callback)
      : PhaseLinesKernel(std::move(points)), callback_(std::move(callback)) {}

  Access access() const override { return {.phase = true}; }
  void phase_lines(Side side, Indices indices, View<double> out) const override {
    if (indices.empty() || out.rows == 0) return;
    mark_unset(out);
    callback_(side, indices, out.data);
    require_finite_lines(out, side, indices, "the lines callback");
  }

 private:
  LinesCallback callback_;
};

class SampledLines final : public PhaseLinesKernel {
 public:
  SampledLines(Both<SharedPoints> points, Both<Indices> indices, Both<View<const double>> phases)
      : PhaseLinesKernel(std::move(points)) {
    for (const Side side : kSides) {
      for (const Index index : indices[side]) {
        require(index >= 0 && index < size(side), "sampled ", line_name(side), " ", index,
                " is out of range: there are ", size(side));
        require(slots_[side].emplace(index, std::ssize(indices_[side])).second, "sampled ",
                line_name(side), " ", index, " is given twice");
        indices_[side].push_back(index);
      }
      require_finite_lines(phases[side], side, indices[side], "the sampled phase");
      phases_[side] = Matrix<double>(phases[side]);
    }
  }

  Access access() const override { return {.phase = true, .fixed = true}; }
  Indices fixed_lines(Side side) const override { return indices_[side]; }
  void phase_lines(Side side, Indices indices, View<double> out) const override {
    for (Index k = 0; k < out.columns; ++k) {
      std::ranges::copy(phases_[side].column(slots_[side].at(indices[k])), out.column(k).begin());
    }
  }

 private:
  Both<std::vector<Index>> indices_;
  Both<std::unordered_map<Index, Index>> slots_;
  Both<Matrix<double>> phases_;
};

}  // namespace

SharedKernel make_lines_kernel(Both<SharedPoints> points, LinesCallback lines) {
  return std::make_shared<RequestedLines>(std::move(points), std::move(lines));
}

SharedKernel make_samples_kernel(Both<SharedPoints> points, Both<Indices> indices,
                                 Both<View<const double>> phases) {
  return std::make_shared<SampledLines>(std::move(points), indices, phases);
}

}  // namespace midbf
