#include "recovery/recover.hpp"

#include <optional>

#include "kernel/tolerance.hpp"
#include "recovery/access/large_entry.hpp"
#include "recovery/access/plan.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/factor/amplitude.hpp"
#include "recovery/factor/form_error.hpp"
#include "recovery/factor/goals.hpp"
#include "recovery/factor/pieces.hpp"
#include "recovery/factor/true_phase.hpp"
#include "recovery/factor/wrapped_phase.hpp"
#include "recovery/factor/wraps.hpp"

namespace midbf {
namespace {

// Multiplies the draft by the kernel's amplitude callback. False if that is zero throughout.
bool fit_amplitude_callback(const Kernel& kernel, double target, Draft& draft, Random random,
                            Context& context) {
  const std::optional<Both<Index>> roots = find_large_entry(kernel, random.stream(0), context);
  if (!roots) {
    for (Factors& factors : draft.form.sides) std::ranges::fill(factors.scales, 0.0);
    return false;
  }
  if (Sample::suits(kernel)) {
    Sample sample(kernel, {{{(*roots)[kRows]}, {(*roots)[kColumns]}}}, random.stream(2));
    const auto attempt = [&] {
      return fit_sampled_amplitude(sample, target, draft, random.stream(1), context);
    };
    if (sample.serves(attempt)) return true;
  }
  const auto read = [&](Side side, Indices indices, LineSink<Complex> sink) {
    read_amplitude_lines(kernel, side, indices, context, sink);
  };
  fit_amplitude(kernel, read, *roots, target, line_limit(kernel), draft, random.stream(1), context);
  return true;
}

// Makes a plan if there is none yet, and goes back to the stage of recovery.
using Planner = FunctionRef<const Plan&()>;

// A phase that arrives wrapped is unwrapped like the argument of an entry. If that fails it may
// still be a true phase, with a jump of nearly a turn. Given lines cannot be unwrapped.
void fit_phase_callback(const Kernel& kernel, Planner plan, double target, Draft& draft,
                        Random random, Context& context) {
  // The paper's r and q ask for its own fit.
  if (Sample::suits(kernel) &&
      context.options().phase_rank + context.options().phase_oversampling == 0) {
    Sample sample(kernel, {}, random.stream(0));
    if (sample.serves([&] { return fit_sampled_phase(sample, target, draft, random, context); }))
      return;
  }
  try {
    const Wraps wraps = kernel.access().fixed ? Wraps::kIgnore : Wraps::kThrow;
    return fit_true_phase(kernel, target, wraps, draft, random, context);
  } catch (const IsWrapped&) {
    context.poll();
  }
  try {
    const SharedKernel waves = make_wave_kernel(kernel, draft.form);
    Draft unwrapped = fit_wrapped_kernel(*waves, plan(), target, random, context);
    if (unwrapped.form.amplitude_rank() == 0) return draft.set_phase(std::move(unwrapped));
  } catch (const Error& error) {
    if (error.status() != Status::kRecovery) throw;
  }
  fit_true_phase(kernel, target, Wraps::kIgnore, draft, random, context);
}

// For a kernel whose phase is given apart from its amplitude, or that is given by its factors.
Draft fit_known_phase(const Kernel& kernel, Planner plan, double target, Random random,
                      Context& context) {
  const Access access = kernel.access();
  const std::shared_ptr<const LowRankForm> given = kernel.form();
  Draft draft({kernel.size(kRows), kernel.size(kColumns)});
  if (given) {
    context.budget().require(static_cast<double>(given->bytes()), "a copy of the factors");
    draft.form.sides = given->sides;
    if (!access.amplitude) return draft;
  }
  double phase_target = target;
  if (access.amplitude) {
    if (!fit_amplitude_callback(kernel, kFitShare * target, draft, random.stream(0), context))
      return draft;
    phase_target *=
        (draft.form.amplitude_rank() > 0 ? kFitShare : 1) / concentration(draft.scales());
  }
  if (!given) fit_phase_callback(kernel, plan, phase_target, draft, random.stream(1), context);
  // Given lines leave none to check but those that the fit has kept out.
  if (!access.fixed) draft.form.error = form_error(kernel, draft.form, random.stream(2), context);
  return draft;
}

// A form that is far worse than anything explains has met a flaw in a few entries, or in a few
// lines. It is of no use, and the kernel is not to blame.
Cause cause_of_shortfall(const Draft& draft, double target) {
  const double error = draft.form.error;
  const double rounding = rounding_error(draft.phase_size);
  if (error <= target) return Cause::kNone;
  if (draft.cause == Cause::kRankLimit) return draft.cause;
  if (error <= rounding) return Cause::kRounding;
  if (draft.cause == Cause::kTooFewLines) return draft.cause;
  if (error > kAboveNoise * std::max({target, rounding, draft.noise})) {
    throw Error(
        Status::kRecovery,
        text("fresh entries differ by ", error,
             " from the recovered kernel, which is neither noise nor rounding: some entries "
             "do not follow the phase and the amplitude of the rest; factorize straight "
             "from entries"),
        Cause::kNotLowRank, error);
  }
  if (error <= kAboveNoise * draft.noise) return Cause::kNoise;
  return draft.cause == Cause::kRounding ? draft.cause : Cause::kNotConverged;
}

}  // namespace

Recovery recover(const Kernel& kernel, const Plan* plan, double target, Context& context) {
  const Both<Index> sizes{kernel.size(kRows), kernel.size(kColumns)};
  for (const Side side : kSides) {
    require(plan == nullptr || plan->path(side).size() == sizes[side], "the plan has ",
            plan != nullptr ? plan->path(side).size() : 0, " ", line_name(side),
            " points and the kernel has ", sizes[side], "; make the plan from the kernel's points");
  }
  const bool empty = sizes[kRows] == 0 || sizes[kColumns] == 0;
  const bool wrapped = !empty && !kernel.access().phase && !kernel.form();
  std::optional<Plan> own_plan;
  Reservation memory(context.budget());
  const auto planner = [&]() -> const Plan& {
    if (plan == nullptr) {
      plan = &own_plan.emplace(kernel.point_sets(), context);
      memory.add(static_cast<double>(plan->bytes()), "the recovery plan");
      context.enter(Stage::kRecovery);
    }
    return *plan;
  };
  if (!wrapped || plan != nullptr) context.enter(Stage::kRecovery);
  if (wrapped) planner();
  context.spend(steps(80 * (sizes[kRows] + sizes[kColumns])));  // the scales and the gauge
  memory.add(48.0 * static_cast<double>(sizes[kRows] + sizes[kColumns]), "the scales and pieces");
  if (empty) return {Draft(sizes).form, Cause::kNone};

  const Random random = context.random(Stage::kRecovery);
  Draft draft = wrapped ? fit_wrapped_kernel(kernel, *plan, target, random, context)
                        : fit_known_phase(kernel, planner, target, random, context);
  const Cause cause = cause_of_shortfall(draft, target);
  context.report(0.9);
  for (const Side side : kSides) {
    find_pieces(kernel.points(side), plan != nullptr ? &plan->graph(side) : nullptr,
                draft.form.sides[side], context);
  }
  return {std::move(draft.form), cause};
}

}  // namespace midbf
