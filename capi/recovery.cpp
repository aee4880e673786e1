// Plans, recovery by itself, and reading its result.
#include <algorithm>

#include "handles.hpp"
#include "kernel/tolerance.hpp"
#include "operator/backward.hpp"
#include "pipeline/shortfall.hpp"
#include "recovery/access/plan.hpp"
#include "recovery/recover.hpp"

using namespace midbf;
using namespace midbf::capi;

struct midbf_recovery_plan {
  Plan value;
};

namespace {

const LowRankForm& form_of(const midbf_kernel* kernel) {
  const Kernel& base = *given(kernel, "kernel").base;
  require(base.form() != nullptr && !base.access().phase,
          "this is not a recovered kernel; get one from midbf_recover");
  return *base.form();
}

const Factors& factors_of(const midbf_kernel* kernel, midbf_side side, Index count) {
  const Factors& factors = form_of(kernel).sides[side_of(side)];
  require_equal(count, std::ssize(factors.scales), "count");
  return factors;
}

template <class Values, class T>
void copy_out(const Values& values, T* out, const char* name) {
  std::ranges::copy(values, array(out, std::ssize(values), name).begin());
}

void require_same_points(const Plan& plan, const Kernel& kernel) {
  for (const Side side : kSides) {
    const Points& planned = *plan.point_sets()[side];
    require(planned.dimension() == kernel.points(side).dimension() &&
                std::ranges::equal(planned.coordinates().values(),
                                   kernel.points(side).coordinates().values()),
            "the plan was made for other ", line_name(side), " points than the kernel has");
  }
}

// Recovery needs only lines of a black box, so its two products are compared once that has failed.
Recovery recover_or_explain(const Kernel& kernel, const Plan* plan, Context& context) {
  const double tolerance = context.options().tolerance;
  const auto blame_backward = [&] {
    if (!kernel.access().products) return;
    compare_backward(kernel, Sketch(kernel, context.random(Stage::kCheck), {}, context), tolerance);
  };
  try {
    Recovery recovery = recover(kernel, plan, kRecoveryShare * tolerance, context);
    if (!(recovery.form.error <= tolerance)) blame_backward();
    return recovery;
  } catch (const Error& error) {
    if (error.status() == Status::kRecovery) blame_backward();
    throw;
  }
}

}  // namespace

midbf_status midbf_recovery_plan_create(const midbf_points* x, const midbf_points* xi,
                                        const midbf_options* options, midbf_recovery_plan** plan) {
  return guard(__func__, [&] {
    auto& result = cleared(plan, "plan");
    Context context(options_of(options));
    context.end_with(Stage::kPlan);
    const Meter meter(&context.budget());
    std::unique_ptr<midbf_recovery_plan> made(
        new midbf_recovery_plan{Plan(points_of(x, xi), context)});
    context.finish();
    result = made.release();
  });
}

void midbf_recovery_plan_destroy(midbf_recovery_plan* plan) { delete plan; }

midbf_status midbf_recovery_plan_get_path(const midbf_recovery_plan* plan, midbf_side side,
                                          int64_t count, int64_t* order, int64_t* parents) {
  return guard(__func__, [&] {
    const auto& path = given(plan, "plan").value.path(side_of(side));
    require_equal(count, std::ssize(path.order), "count");
    copy_out(path.order, order, "order");
    copy_out(path.parent, parents, "parents");
  });
}

midbf_status midbf_recover(const midbf_kernel* kernel, const midbf_recovery_plan* plan,
                           const midbf_options* options, midbf_kernel** recovered) {
  return guard(__func__, [&] {
    auto& result = cleared(recovered, "recovered");
    const SharedKernel source = given(kernel, "kernel").value();
    if (plan != nullptr) require_same_points(plan->value, *source);
    Context context(options_of(options));
    context.end_with(Stage::kRecovery);
    const Meter meter(&context.budget());
    const double tolerance = context.options().tolerance;
    Recovery recovery = recover_or_explain(*source, plan ? &plan->value : nullptr, context);
    context.finish();
    const double error = recovery.form.error;
    if (error <= tolerance || context.options().keep_inexact) {
      result = new midbf_kernel{make_form_kernel(
          source->point_sets(), std::make_shared<const LowRankForm>(std::move(recovery.form)))};
    }
    if (!(error <= tolerance)) throw shortfall(error, tolerance, recovery.cause);
  });
}

midbf_status midbf_kernel_get_ranks(const midbf_kernel* kernel, int64_t* phase_rank,
                                    int64_t* amplitude_rank) {
  return guard(__func__, [&] {
    given(phase_rank, "phase_rank") = form_of(kernel).phase_rank();
    given(amplitude_rank, "amplitude_rank") = form_of(kernel).amplitude_rank();
  });
}

midbf_status midbf_kernel_get_phase_factors(const midbf_kernel* kernel, midbf_side side,
                                            int64_t rank, int64_t count, double* factors) {
  return guard(__func__, [&] {
    require_equal(rank, form_of(kernel).phase_rank(), "rank");
    copy_out(factors_of(kernel, side, count).phase.values(), factors, "factors");
  });
}

midbf_status midbf_kernel_get_amplitude_factors(const midbf_kernel* kernel, midbf_side side,
                                                int64_t rank, int64_t count,
                                                midbf_complex* factors) {
  return guard(__func__, [&] {
    require_equal(rank, form_of(kernel).amplitude_rank(), "rank");
    copy_out(factors_of(kernel, side, count).amplitude.values(), factors, "factors");
  });
}

midbf_status midbf_kernel_get_scales(const midbf_kernel* kernel, midbf_side side, int64_t count,
                                     midbf_complex* scales) {
  return guard(__func__,
               [&] { copy_out(factors_of(kernel, side, count).scales, scales, "scales"); });
}

midbf_status midbf_kernel_get_pieces(const midbf_kernel* kernel, midbf_side side, int64_t count,
                                     int64_t* pieces) {
  return guard(__func__,
               [&] { copy_out(factors_of(kernel, side, count).pieces, pieces, "pieces"); });
}

midbf_status midbf_kernel_get_error_estimate(const midbf_kernel* kernel, double* error) {
  return guard(__func__, [&] { given(error, "error") = form_of(kernel).error; });
}
