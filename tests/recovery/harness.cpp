#include "harness.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "kernel/callbacks.hpp"
#include "problems/random.hpp"

namespace midbf::testing {
namespace {

Complex wave(double turns) {
  return std::polar(1.0, 2 * std::numbers::pi * (turns - std::rint(turns)));
}

// A direct sum that skips zero inputs, so that a unit vector costs one line.
ProductCallback product(const Problem& problem, Side from, bool conjugate, Usage& usage,
                        double noise) {
  const Both<Index> sizes{problem.x.size(), problem.xi.size()};
  const Index inputs = sizes[from];
  const Index outputs = sizes[opposite(from)];
  return [=, &problem, &usage](Index count, const Complex* input, Complex* output) {
    ++usage.calls;
    for (Index k = 0; k < count; ++k, input += inputs, output += outputs) {
      problems::Random random(++usage.lines);
      std::fill_n(output, outputs, 0.0);
      double norm = 0;
      for (Index i = 0; i < inputs; ++i) {
        if (input[i] == 0.0) continue;
        norm += std::norm(input[i]);
        for (Index j = 0; j < outputs; ++j) {
          const Complex value = from == kRows ? problem.entry(i, j) : problem.entry(j, i);
          output[j] += (conjugate ? std::conj(value) : value) * input[i];
        }
      }
      for (Index j = 0; j < outputs && noise > 0; ++j) {
        const Complex direction = wave(random.uniform());  // first, on every compiler
        output[j] += noise * std::sqrt(norm * -std::log(1 - random.uniform())) * direction;
      }
    }
  };
}

SharedKernel with_amplitude(SharedKernel kernel, const Problem& problem) {
  if (!problem.amplitude) return kernel;
  const auto amplitudes = [&problem](Indices rows, Indices columns, Complex* out) {
    for (const Index j : columns) {
      for (const Index i : rows) *out++ = problem.amplitude(problem.x[i], problem.xi[j]);
    }
  };
  return decorate(std::move(kernel), amplitudes, false);
}

struct Squares {
  double error = 0;
  double total = 0;

  double ratio() const {
    if (std::isnan(error)) return std::numeric_limits<double>::infinity();
    return error == 0 ? 0 : std::sqrt(error / total);
  }
};

}  // namespace

Both<SharedPoints> points_of(const Problem& problem) {
  const auto points = [](const Cloud& cloud) {
    return std::make_shared<const Points>(View<const double>{
        cloud.coordinates.data(), cloud.dimension, cloud.size(), cloud.dimension});
  };
  return {points(problem.x), points(problem.xi)};
}

SharedKernel kernel_of(const Problem& problem, Via via, Usage& usage, double noise) {
  const Both<SharedPoints> points = points_of(problem);
  if (via == Via::kPhase) {
    const auto phases = [&](Indices rows, Indices columns, double* out) {
      usage.entries += std::ssize(rows) * std::ssize(columns);
      problem.phases(rows, columns, out);
    };
    return with_amplitude(make_phase_kernel(points, phases), problem);
  }
  if (via == Via::kEntries) {
    return make_entry_kernel(points, [&](Indices rows, Indices columns, Complex* out) {
      usage.entries += std::ssize(rows) * std::ssize(columns);
      problem.entries(rows, columns, out);
    });
  }
  if (via == Via::kLines) {
    const auto lines = [&](Side side, Indices indices, double* out) {
      usage.lines += std::ssize(indices);
      const std::vector<Index> all = all_indices((side == kRows ? problem.xi : problem.x).size());
      for (const Index& i : indices) {
        problem.phases(side == kRows ? Indices(&i, 1) : all, side == kRows ? all : Indices(&i, 1),
                       out);
        out += all.size();
      }
    };
    return with_amplitude(make_lines_kernel(points, lines), problem);
  }
  const bool adjoint = via == Via::kAdjoint;
  return make_operator_kernel(points, product(problem, kColumns, false, usage, noise),
                              product(problem, kRows, adjoint, usage, noise), adjoint);
}

Recovery run(const Kernel& kernel, double target, const Options& options, const Plan* plan) {
  Options chosen = options;
  chosen.threads = std::max<Index>(options.threads, 1);  // tests run side by side
  Context context(chosen);
  return recover(kernel, plan, target, context);
}

Recovery run(const Problem& problem, Via via, double target, const Options& options) {
  Usage usage;
  return run(*kernel_of(problem, via, usage), target, options);
}

Complex entry(const LowRankForm& form, Index i, Index j) {
  const Factors& row = form.sides[kRows];
  const Factors& column = form.sides[kColumns];
  double turns = 0;
  for (Index k = 0; k < form.phase_rank(); ++k) turns += row.phase(k, i) * column.phase(k, j);
  Complex amplitude = form.amplitude_rank() == 0 ? 1 : 0;
  for (Index k = 0; k < form.amplitude_rank(); ++k) {
    amplitude += row.amplitude(k, i) * column.amplitude(k, j);
  }
  return row.scales[i] * column.scales[j] * amplitude * wave(turns);
}

Errors errors_of(const LowRankForm& form, const Problem& problem, Index samples) {
  constexpr Index kSuspects = 3;
  const Both<Index> sizes{problem.x.size(), problem.xi.size()};
  problems::Random random(77);
  Errors errors;
  Squares all;
  for (const Side side : kSides) {
    const auto add = [&](Squares& squares, Index line, Index other) {
      const Index i = side == kRows ? line : other;
      const Index j = side == kRows ? other : line;
      const Complex expected = problem.entry(i, j);
      squares.error += std::norm(entry(form, i, j) - expected);
      squares.total += std::norm(expected);
    };
    std::vector<std::pair<double, Index>> lines;
    for (Index line = 0; line < sizes[side]; ++line) {
      Squares squares;
      for (Index k = 0; k < samples; ++k) add(squares, line, random.index(sizes[opposite(side)]));
      lines.emplace_back(squares.ratio(), line);
      all = {all.error + squares.error, all.total + squares.total};
    }
    const auto suspects = lines.begin() + std::min(kSuspects, sizes[side]);
    std::ranges::partial_sort(lines, suspects, std::greater());
    for (const auto& [estimate, line] : std::span(lines.begin(), suspects)) {
      Squares squares;
      for (Index other = 0; other < sizes[opposite(side)]; ++other) add(squares, line, other);
      errors.worst_line = std::max(errors.worst_line, squares.ratio());
    }
  }
  errors.rms = all.ratio();
  return errors;
}

Index piece_count(const LowRankForm& form, Side side) {
  return std::ranges::max(form.sides[side].pieces) + 1;
}

}  // namespace midbf::testing
