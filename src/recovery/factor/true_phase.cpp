#include "recovery/factor/true_phase.hpp"

#include "base/turns.hpp"
#include "geometry/graph.hpp"
#include "recovery/access/batches.hpp"
#include "recovery/access/work.hpp"
#include "recovery/factor/goals.hpp"
#include "recovery/factor/wraps.hpp"
#include "recovery/lowrank/extend.hpp"

namespace midbf {
namespace {

// The phase less its root row and root column: Psi = Phi - Phi(x0, .) - Phi(., xi0) + Phi(x0, xi0).
class GaugedPhase {
 public:
  GaugedPhase(const Kernel& kernel, Both<Index> roots, Context& context)
      : kernel_(kernel),
        context_(context),
        lines_({kernel.size(kRows), kernel.size(kColumns)}, context.budget()) {
    for (const Side side : kSides) {
      read_phase_lines(kernel, side, {&roots[side], 1}, context,
                       [&](Index, std::span<const double> line) {
                         gauge_[opposite(side)].assign(line.begin(), line.end());
                         see(side, line);
                       });
      lines_.add(side, roots[side], Buffer<double>(lines_.length(side), 0.0));
    }
    corner_ = gauge_[kRows][roots[kRows]];
  }

  const Lines<double>& lines() const { return lines_; }
  double size() const { return size_; }
  const WrapDetector& wraps() const { return wraps_; }

  void read(Side side, Indices indices) {
    const std::vector<double>& along = gauge_[opposite(side)];
    read_phase_lines(kernel_, side, indices, context_, [&](Index i, std::span<const double> line) {
      const double shift = gauge_[side][i] - corner_;
      Buffer<double> values(line.size());
      for (std::size_t j = 0; j < line.size(); ++j) values[j] = line[j] - along[j] - shift;
      lines_.add(side, i, std::move(values));
      see(side, line);
    });
  }

  // The lines of Psi beyond the sample that this phase is of. `gauge` gets the root line there.
  void stream(const Sample& sample, Side side, Indices indices, std::vector<double>& gauge,
              StretchUser<const double> use) const {
    std::vector<Index> wanted(indices.begin(), indices.end());
    wanted.push_back(lines_.indices(side)[0]);
    gauge.resize(sample.whole().size(opposite(side)));
    stream_lines(sample.whole(), &Kernel::phases, side, sample.in_whole(side, wanted), context_,
                 [&](Index first, View<double> values) {
                   const std::span<const double> along = values.column(values.columns - 1);
                   std::ranges::copy(along, gauge.begin() + first);
                   for (Index k = 0; k + 1 < values.columns; ++k) {
                     const double shift = gauge_[side][indices[k]] - corner_;
                     for (Index i = 0; i < values.rows; ++i)
                       values(i, k) = values(i, k) - along[i] - shift;
                   }
                   use(first, values.column_range(0, values.columns - 1));
                 });
  }

  // Turns an approximation of Psi into one of Phi, modulo 1.
  void restore(LowRank<double>& phase) const { restore(phase, gauge_); }
  void restore(LowRank<double>& phase, const Both<std::vector<double>>& gauge) const {
    for (const Side side : kSides) {
      const double corner = side == kRows ? wrap(corner_) : 0;
      for_chunks(context_, std::ssize(gauge[side]), [&](Index first, Index count) {
        for (Index i = first; i < first + count; ++i) {
          phase.offsets[side][i] += wrap(gauge[side][i]) - corner;
        }
      });
    }
  }

 private:
  void see(Side side, std::span<const double> line) {
    context_.spend(steps(4 * std::ssize(line)));
    size_ = std::max(size_, typical_size(line));
    wraps_.see(kernel_.points(opposite(side)), line);
  }

  const Kernel& kernel_;
  Context& context_;
  Lines<double> lines_;
  Both<std::vector<double>> gauge_;  // Phi(., xi0) and Phi(x0, .)
  double corner_ = 0;
  double size_ = 0;
  WrapDetector wraps_;
};

// Beyond 2^52 turns a phase has no fraction left, and its squares may overflow.
void require_fraction(double size) {
  if (size < 0x1p52) return;
  throw Error(Status::kTolerance,
              text("the phase is about ", size,
                   " turns, of which double precision holds no fraction; subtract its whole turns"),
              Cause::kRounding, 1);
}

// The given lines, with a central one first. The rest come in random order, because the last few
// are kept out of the fit.
std::vector<Index> given_lines(const Kernel& kernel, Side side, Random& random) {
  const Indices given = kernel.fixed_lines(side);
  if (given.empty()) {
    throw Error(Status::kTolerance,
                text("no ", line_name(side),
                     " of the phase is given; give a few more rows, and a "
                     "few more columns, than its rank"),
                Cause::kTooFewLines, 1);
  }
  std::vector<Index> lines{central_point(kernel.points(side).normalized(), given)};
  for (const Index k : random.distinct(std::ssize(given), std::ssize(given))) {
    if (given[k] != lines[0]) lines.push_back(given[k]);
  }
  return lines;
}

// The phase with its root lines read, and the lines to start from.
GaugedPhase first_lines(const Kernel& kernel, Random& random, Context& context) {
  Both<std::vector<Index>> first;
  for (const Side side : kSides) {
    if (kernel.access().fixed) {
      first[side] = given_lines(kernel, side, random);
      continue;
    }
    first[side] = {central_point(kernel.points(side).normalized())};
    // One more line shows how large the phase is, which the root alone may not.
    const Index other = random.below(kernel.size(side));
    if (other != first[side][0]) first[side].push_back(other);
  }
  GaugedPhase phase(kernel, {first[kRows][0], first[kColumns][0]}, context);
  for (const Side side : kSides) phase.read(side, Indices(first[side]).subspan(1));
  require_fraction(phase.size());
  return phase;
}

}  // namespace

bool fit_sampled_phase(Sample& sample, double target, Draft& draft, Random random,
                       Context& context) {
  GaugedPhase phase = first_lines(sample.kernel(), random, context);
  if (phase.wraps().within_a_turn()) return false;  // only neighbours can show a wrap
  const FitGoal goal = phase_goal(sample.kernel(), target, phase.size(), context.options());
  const auto read = [&](Side side, Indices indices) {
    phase.read(side, indices);
    require_fraction(phase.size());
  };
  Both<std::vector<double>> gauge;
  const auto stream = [&](Side side, Indices indices, StretchUser<const double> use) {
    phase.stream(sample, side, indices, gauge[opposite(side)], use);
  };
  std::optional<LowRank<double>> result =
      extend<double>(fit_by_sampling(phase.lines(), read, goal.on_sample(), random, context),
                     phase.lines(), goal, Offsets::kYes, stream, sample, context);
  if (!result) return false;
  phase.restore(*result, gauge);
  draft.set_phase(std::move(*result));
  draft.phase_size = phase.size();
  return true;
}

void fit_true_phase(const Kernel& kernel, double target, Wraps wraps, Draft& draft, Random random,
                    Context& context) {
  const bool fixed = kernel.access().fixed;
  GaugedPhase phase = first_lines(kernel, random, context);
  const auto inspect = [&] {
    require_fraction(phase.size());
    if (wraps == Wraps::kThrow && phase.wraps().wrapped()) throw IsWrapped();
  };
  inspect();

  const FitGoal goal = phase_goal(kernel, target, phase.size(), context.options());
  const auto read = [&](Side side, Indices indices) {
    phase.read(side, indices);
    inspect();
  };
  LowRank<double> result =
      compress(fixed ? fit_given_lines(phase.lines(), goal, random, context)
                     : fit_by_sampling(phase.lines(), read, goal, random, context),
               goal, Offsets::kYes, context);
  phase.restore(result);
  draft.set_phase(std::move(result));
  draft.phase_size = phase.size();
}

}  // namespace midbf
