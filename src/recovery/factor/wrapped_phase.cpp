#include "recovery/factor/wrapped_phase.hpp"

#include <cmath>
#include <numeric>

#include "kernel/tolerance.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/factor/amplitude.hpp"
#include "recovery/factor/form_error.hpp"
#include "recovery/factor/goals.hpp"
#include "recovery/unwrap/unwrapper.hpp"

namespace midbf {
namespace {

constexpr double kGuessed = 0.3;  // of the noise floor, which is about ten times the noise
constexpr Index kSmallRank = 4;   // of an amplitude: no other reading would be worth trying

bool is_tapered(const std::vector<Complex>& scales) {
  const double top = largest_magnitude(scales);
  double least = 2;
  double most = 0;
  for (const Complex scale : scales) {
    least = std::min(least, std::norm(scale / top));
    most = std::max(most, std::norm(scale / top));
  }
  return least < kStrong * kStrong * most;
}

using Weights = Both<std::vector<double>>;

// |s| and |t|, each with a mean square of 1.
Weights weights_of(const WrappedKernel& wrapped) {
  Weights weights;
  for (const Side side : kSides) {
    for (const Complex scale : wrapped.scales()[side]) weights[side].push_back(std::abs(scale));
    const double size = root_mean_square(weights[side]);
    for (double& weight : weights[side]) weight /= size;
  }
  return weights;
}

// Where noise does not fade with the amplitude, it is even only after weighting.
LowRank<double> fit_weighted(const Lines<double>& lines, LineReader read, const Weights& weights,
                             FitGoal goal, Offsets offsets, Random random, Context& context) {
  Lines<double> weighted({lines.size(kRows), lines.size(kColumns)}, context.budget());
  const auto catch_up = [&](Side side) {
    for (Index k = weighted.count(side); k < lines.count(side); ++k) {
      const Index i = lines.indices(side)[k];
      Buffer<double> values = lines.at(side, k);
      for (std::size_t j = 0; j < values.size(); ++j) {
        values[j] *= weights[side][i] * weights[opposite(side)][j];
      }
      weighted.add(side, i, std::move(values));
    }
  };
  Both<std::vector<Index>> strong;
  for (const Side side : kSides) {
    catch_up(side);
    for (Index i = 0; i < lines.size(side); ++i) {
      if (weights[side][i] > kStrong) strong[side].push_back(i);
    }
    goal.candidates[side] = strong[side];
  }
  const auto more = [&](Side side, Indices indices) {
    read(side, indices);
    catch_up(side);
  };
  return compress(fit_by_sampling(weighted, more, goal, random, context), goal, offsets, context,
                  {weights[kRows], weights[kColumns]});
}

// One attempt at the kernel, with one way of reading it.
class Attempt {
 public:
  Attempt(const Kernel& kernel, const Plan& plan, Reading reading, double target, Random random,
          Context& context)
      : kernel_(kernel),
        context_(context),
        random_(random),
        target_(target),
        wrapped_(kernel, plan, reading, kMinorShare * target, context) {}

  // Whether the entries are weak in places, and have not been read with that in mind.
  bool may_be_noisy_when_weak() const {
    return !wrapped_.reading().noisy_when_weak &&
           std::ranges::any_of(wrapped_.scales(), is_tapered);
  }

  Draft run() {
    Draft draft(wrapped_.sizes());
    if (!wrapped_.is_zero()) {
      if (!wrapped_.reading().noisy_when_weak) {
        target_ /= concentration({wrapped_.scales()[kRows], wrapped_.scales()[kColumns]});
      }
      for (const Side side : kSides)
        std::ranges::copy(wrapped_.scales()[side], draft.form.sides[side].scales.begin());
      draft.noise = guessed_error();
      fit_phase(draft);
      if (!is_separable()) fit_magnitudes(draft);
    }
    draft.unpack({wrapped_.live(kRows), wrapped_.live(kColumns)},
                 {kernel_.size(kRows), kernel_.size(kColumns)});
    if (wrapped_.is_zero()) return draft;
    if (wrapped_.reading().squared) fit_signed_amplitude(draft);
    draft.form.error = form_error(kernel_, draft.form, random_.stream(0), context_);
    if (draft.form.error < 2 * std::max(kMostNoise, target_) || draft.cause == Cause::kRankLimit) {
      return draft;
    }
    throw Error(
        Status::kRecovery,
        text("fresh entries differ by ", draft.form.error,
             " from the recovered kernel: its amplitude vanishes along more than whole rows "
             "and columns, or it has no low-rank phase; give the phase and the amplitude "
             "themselves, or factorize straight from entries"),
        Cause::kNotLowRank, draft.form.error);
  }

  // Whether |K| has been the product of the root lines' magnitudes in every line so far.
  bool is_separable() { return wrapped_.magnitudes().counts() == Both<Index>{0, 0}; }

  // Whether some line comes so near zero that its amplitude may change sign there.
  bool nears_zero() {
    if (wrapped_.is_zero()) return false;
    const Lines<double>& lines = wrapped_.magnitudes();
    return std::ranges::any_of(kSides, [&](Side side) {
      return std::ranges::any_of(lines.indices(side), [&](Index i) {
        return std::ranges::min(lines.line(side, i)) < kFaint * typical_size(lines.line(side, i));
      });
    });
  }

 private:
  // The entries below the noise floor have been guessed, so no fit can do much better than this.
  double guessed_error() const {
    if (wrapped_.noise_floor() == 0) return 0;
    return kGuessed * wrapped_.noise_floor() / root_mean_square(wrapped_.strengths(kRows)) /
           root_mean_square(wrapped_.strengths(kColumns));
  }

  LowRank<double> fit(const Lines<double>& lines, LineReader read, FitGoal goal, Offsets offsets) {
    const Random random = random_.stream(1 + fits_++);
    if (wrapped_.reading().noisy_when_weak) {
      const double guessed = guessed_error() / (offsets == Offsets::kYes ? kTwoPi : 1);
      goal.rounding = std::max(goal.rounding, guessed);
      goal.uneven_noise = true;
      return fit_weighted(lines, read, weights_of(wrapped_), goal, offsets, random, context_);
    }
    goal.uneven_noise = may_be_noisy_when_weak();
    const Fit<double> sampled = fit_by_sampling(lines, read, goal, random, context_);
    wrapped_.release_room();
    return compress(sampled, goal, offsets, context_);
  }

  void fit_phase(Draft& draft) {
    const Options& options = context_.options();
    const std::unique_ptr<Unwrapper> unwrapper = options.unwrapping == Unwrapping::kChained
                                                     ? make_chained_unwrapper(wrapped_, context_)
                                                     : make_walk_unwrapper(wrapped_, context_);
    const auto read = [&](Side side, Indices indices) { unwrapper->read(side, indices); };
    std::optional<LowRank<double>> phase;
    while (!phase) {
      try {
        unwrapper->start();
        // The error of a squared phase is halved, and what is left limits the amplitude's fit.
        const double share = wrapped_.reading().squared ? kMinorShare
                             : is_separable()           ? 1
                                                        : kFitShare;
        phase = fit(unwrapper->lines(), read, phase_goal(kernel_, share * target_, 1, options),
                    Offsets::kYes);
      } catch (const Restart&) {
        context_.poll();
      }
    }
    for (Index k = 0; k < unwrapper->lines().count(kRows); ++k) {
      draft.phase_size = std::max(draft.phase_size, typical_size(unwrapper->lines().at(kRows, k)));
    }
    if (wrapped_.reading().squared) {
      for (const Side side : kSides) {
        for (double& value : phase->factors[side].values()) value /= std::numbers::sqrt2;
        for (double& value : phase->offsets[side]) value /= 2;
      }
    }
    draft.set_phase(std::move(*phase));
  }

  // It starts from the lines that the phase needed.
  void fit_magnitudes(Draft& draft) {
    Lines<double>& lines = wrapped_.magnitudes();
    const auto read = [&](Side side, Indices indices) {
      wrapped_.fetch(side, indices);
      for (const Index i : indices) {
        if (wrapped_.phases().has(side, i)) wrapped_.phases().take(side, i);
        if (!lines.has(side, i)) lines.add(side, i, Buffer<double>(lines.length(side), 1.0));
      }
    };
    for (const Side side : kSides) read(side, wrapped_.fetched(side));
    const FitGoal goal = amplitude_goal(kFitShare * target_, 1, line_limit(kernel_));
    draft.set_amplitude(fit(lines, read, goal, Offsets::kNo), 1);
  }

  // What is left of K once the phase is known modulo 1/2: a real amplitude of either sign.
  void fit_signed_amplitude(Draft& draft) {
    for (Factors& factors : draft.form.sides) {
      for (Complex& scale : factors.scales) scale = scale == 0.0 ? scale : scale / std::abs(scale);
    }
    const auto read = [&](Side side, Indices indices, LineSink<Complex> sink) {
      const std::vector<Index> all = all_indices(kernel_.size(opposite(side)));
      read_kernel_lines(kernel_, side, indices, context_,
                        [&](Index i, std::span<const Complex> line) {
                          Matrix<Complex> rest(side == kRows ? 1 : std::ssize(all),
                                               side == kRows ? std::ssize(all) : 1);
                          draft.form.entries(side == kRows ? Indices(&i, 1) : all,
                                             side == kRows ? all : Indices(&i, 1), rest);
                          for (Index j = 0; j < rest.size(); ++j) {
                            rest.data()[j] = std::real(line[j] * std::conj(rest.data()[j]));
                          }
                          sink(i, rest.values());
                        });
    };
    const Both<Index> roots{wrapped_.live(kRows)[wrapped_.root(kRows)],
                            wrapped_.live(kColumns)[wrapped_.root(kColumns)]};
    // Every real kernel ends up here, a cosine too, so it is given up early.
    fit_amplitude(kernel_, read, roots, kFitShare * target_, line_limit(kernel_) / 4, draft,
                  random_.stream(-1), context_);
  }

  const Kernel& kernel_;
  Context& context_;
  Random random_;
  double target_;
  WrappedKernel wrapped_;
  Index fits_ = 0;
};

// Accuracy comes first, and then the amplitude's rank, which sets the cost of an apply.
bool is_better(const LowRankForm& form, const LowRankForm& rival, double target) {
  if (form.error > target || rival.error > target) return form.error < rival.error;
  return form.amplitude_rank() < rival.amplitude_rank();
}

}  // namespace

// The plain reading serves most kernels. The others are tried where they could help, and if all
// fail, the first error is the one that describes the kernel.
Draft fit_wrapped_kernel(const Kernel& kernel, const Plan& plan, double target, Random random,
                         Context& context) {
  std::optional<Draft> best;
  std::optional<Error> failure;
  bool tapered = false;
  bool may_change_sign = false;
  const auto attempt = [&](Reading reading) {
    Attempt attempt(kernel, plan, reading, target, random, context);
    try {
      Draft draft = attempt.run();
      if (!best || is_better(draft.form, best->form, target)) best = std::move(draft);
    } catch (const Error& error) {
      if (error.status() != Status::kRecovery) throw;
      if (!failure) failure = error;
    }
    tapered = tapered || attempt.may_be_noisy_when_weak();
    may_change_sign = attempt.nears_zero();
  };
  attempt({});
  if (may_change_sign && (!best || best->form.amplitude_rank() > kSmallRank))
    attempt({.squared = true});
  const bool noisy = best ? best->cause == Cause::kNoise && best->form.error > target
                          : failure->cause() == Cause::kUndersampled;
  if (tapered && noisy) attempt({.noisy_when_weak = true});
  if (!best) throw Error(*failure);
  return std::move(*best);
}

}  // namespace midbf
