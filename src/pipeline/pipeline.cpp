#include "pipeline/pipeline.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <utility>

#include "butterfly/bases/per_pair.hpp"
#include "butterfly/bases/shared.hpp"
#include "kernel/stored.hpp"
#include "operator/check.hpp"
#include "recovery/recover.hpp"

namespace midbf {
namespace {

constexpr int kAttempts = 4;
// The contract allows a spike 10 times the tolerance. The worst line found may not be the worst.
constexpr double kSpikeAllowance = 6;
// No apply in double precision is more accurate than this.
constexpr double kRoundingFloor = 3e-15;

// The share of the tolerance that the mean error may take, if a single random input is to stay
// within it. At an effective rank of 1, |K f|^2 is exponentially distributed. The constant
// allows for the error's own spread, since it often lies in a dozen directions.
double margin(double effective_rank) { return 1 / (1.35 + 16 / std::pow(effective_rank, 1.3)); }

class Pipeline {
 public:
  Pipeline(const Kernel& kernel, Engine& engine, Context& context)
      : user_(kernel),
        engine_(engine),
        context_(context),
        options_(context.options()),
        form_memory_(context.budget()),
        matrix_memory_(context.budget()) {}

  Outcome run() {
    if (user_.access().entries) set_aim(user_);
    choose_access();
    set_aim(readable());
    if (form_error() > aim_ / 2 && floor_ == Cause::kNone) improve_form(aim_ / 5);
    if (form_error() > 2 * options_.tolerance && !options_.keep_inexact) {
      throw shortfall(form_error(), options_.tolerance, cause());
    }
    goal_ = {std::sqrt(std::max(aim_ * aim_ - form_error() * form_error(), 0.0)),
             options_.double_only, options_.method};
    goal_.error = std::max({goal_.error, form_error() / 2, kRoundingFloor});

    Measurement measured;
    for (int attempt = 1;; ++attempt) {
      build();
      measured = measure(attempt);
      if (excess(measured) <= 1 || attempt == kAttempts || !tighten(measured, attempt)) break;
    }
    context_.finish();
    const double reached = std::max(measured.error * 1.05, measured.spike / 10);
    if (reached <= options_.tolerance) return {measured.error, std::nullopt};
    const Error error = shortfall(reached, options_.tolerance, cause());
    if (!options_.keep_inexact) throw Error(error);
    return {measured.error, error};
  }

 private:
  // The kernel that the butterfly is built from.
  const Kernel& readable() const { return derived_ ? *derived_ : user_; }
  double form_error() const { return form_ && !is_recovered() ? form_->error : 0; }
  // Whether the user's kernel is the result of a recovery, whose form then serves as it is.
  bool is_recovered() const { return user_.form() != nullptr && !user_.access().phase; }

  void set_aim(const Kernel& kernel) {
    effective_rank_ = effective_rank(kernel, context_.random(Stage::kCheck));
    aim_ = options_.tolerance * margin(effective_rank_);
  }

  double excess(const Measurement& measured) const {
    return std::max(measured.error / aim_, measured.spike / (kSpikeAllowance * options_.tolerance));
  }

  Cause cause() const {
    if (floor_ != Cause::kNone) return floor_;
    if (options_.basis_rank > 0) return Cause::kRankLimit;
    return options_.tolerance < 100 * kRoundingFloor ? Cause::kRounding : Cause::kNotConverged;
  }

  bool needs_phase() const {
    return options_.method == Method::kShared || options_.method == Method::kDirect;
  }

  // Whether the entries can be had without recovery, and may be used.
  bool has_way_round(Index affordable_lines) const {
    const Access access = user_.access();
    const Index lines = std::min(user_.size(kRows), user_.size(kColumns));
    return !needs_phase() && (access.entries || (!access.fixed && lines <= affordable_lines));
  }

  void choose_access() {
    constexpr Index kTinyMatrix = 4096;
    constexpr Index kFewerThanRecovery = 32;
    const Index entries = user_.size(kRows) * user_.size(kColumns);
    const bool pointless =
        entries <= kTinyMatrix || options_.method != Method::kAuto || !user_.access().entries;
    if (entries == 0 || (pointless && has_way_round(kFewerThanRecovery))) {
      use_entries();
    } else {
      // A form's worst line can be fifty times its mean error. Where lines are cheap, room for that
      // costs less than a second build.
      improve_form(aim_ > 0 ? aim_ / 8 : options_.tolerance * margin(64) / 4);
    }
  }

  void use_entries() {
    form_.reset();
    derived_.reset();
    form_memory_.release();
    floor_ = Cause::kNone;
    if (!user_.access().entries) derived_ = read_whole(user_, matrix_memory_, context_);
  }

  // Recovers the phase, or goes on without it.
  void improve_form(double target) {
    form_.reset();
    derived_.reset();
    form_memory_.release();
    target_ = target;
    if (is_recovered()) {
      context_.enter(Stage::kRecovery);
      form_ = user_.form();
      derived_ = make_form_kernel(user_.point_sets(), form_);
      return;
    }
    try {
      Recovery recovery = recover(user_, nullptr, target, context_);
      floor_ = recovery.cause;
      form_ = std::make_shared<const LowRankForm>(std::move(recovery.form));
    } catch (const Error& error) {
      if (error.status() != Status::kRecovery || !has_way_round(kSmallMatrixLines)) throw;
      use_entries();
      return;
    }
    form_memory_.add(static_cast<double>(form_->bytes()), "the phase factors");
    derived_ = make_form_kernel(user_.point_sets(), form_);
    if (is_partly_wrong()) use_entries();
  }

  // Noise spoils all entries alike, and no factorization can undo it. A form that is good in most
  // places and bad in some has met something that per-pair bases can follow.
  bool is_partly_wrong() {
    return floor_ != Cause::kNone && floor_ != Cause::kRankLimit && form_error() > aim_ / 2 &&
           user_.access().entries && !needs_phase() &&
           median_error(*derived_, user_, context_.random(Stage::kCheck)) < form_error() / 30;
  }

  void build_once() {
    engine_.discard();
    context_.enter(Stage::kLayout);
    if (form_ && options_.method != Method::kPerPair && options_.method != Method::kDense) {
      engine_.build(SharedBases(user_.point_sets(), *form_, context_), goal_, context_);
    } else {
      engine_.build(PerPairBases(readable(), context_), goal_, context_);
    }
  }

  // Where inexact results are welcome, gives up accuracy until the factorization fits.
  void build() {
    constexpr double kLoosest = 0.02;
    while (true) {
      try {
        return build_once();
      } catch (const Error& error) {
        if (error.cause() != Cause::kMemoryLimit || !options_.keep_inexact ||
            goal_.error > kLoosest) {
          throw;
        }
        goal_.error *= 10;
        floor_ = Cause::kMemoryLimit;
      }
    }
  }

  Measurement measure_against(const Kernel& kernel, int attempt) {
    const auto fast = [&](Side side, View<const Complex> input, View<Complex> output) {
      engine_.apply(side, input, output, context_);
    };
    return measure_error(kernel, form_.get(), fast, effective_rank_,
                         context_.random(Stage::kCheck).stream(attempt), context_);
  }

  Measurement measure(int attempt) {
    context_.enter(Stage::kCheck);
    if (!user_.access().fixed) return measure_against(user_, attempt);
    // All that is known beyond the given lines is how well recovery predicted some from the rest.
    Measurement measured = measure_against(readable(), attempt);
    measured.error = std::hypot(measured.error, form_error());
    return measured;
  }

  // Changes the settings of whichever part failed. Returns false if nothing is left to change.
  bool tighten(const Measurement& measured, int attempt) {
    if (floor_ == Cause::kMemoryLimit) return false;
    const Measurement own = derived_ ? measure_against(*derived_, attempt) : measured;
    const bool form_failed = form_ && excess(own) < 0.7 * excess(measured);
    bool changed = false;
    if (form_failed && floor_ == Cause::kNone) {
      engine_.discard();
      if (attempt > 1 && has_way_round(kSmallMatrixLines)) {
        use_entries();
      } else {
        improve_form(target_ / std::clamp(2 * excess(measured), 4.0, 100.0));
      }
      changed = true;
    }
    for (const Side side : kSides) {
      std::ranges::copy(own.suspects[side], std::back_inserter(goal_.suspects[side]));
    }
    const bool can_help = !form_failed || excess(measured) < 2 || changed;
    if ((!form_failed || excess(own) > 0.7) && can_help && goal_.error > kRoundingFloor &&
        !(options_.basis_rank > 0 && excess(own) > 2)) {
      goal_.error =
          std::max(goal_.error / std::clamp(1.5 * excess(own), 1.5, 30.0), kRoundingFloor);
      goal_.thorough = true;
      goal_.double_only |= excess(own) > 30;
      changed = true;
    }
    return changed;
  }

  // A black box with at most this many rows or columns is read whole if recovery fails.
  static constexpr Index kSmallMatrixLines = 1024;

  const Kernel& user_;
  Engine& engine_;
  Context& context_;
  const Options& options_;
  std::shared_ptr<const LowRankForm> form_;
  SharedKernel derived_;  // the kernel of the form, or of the whole matrix
  Reservation form_memory_;
  Reservation matrix_memory_;
  Cause floor_ = Cause::kNone;  // what keeps the error from getting smaller
  double effective_rank_ = 1;
  double aim_ = 0;
  double target_ = 0;
  Goal goal_;
};

}  // namespace

Outcome run_pipeline(const Kernel& kernel, Engine& engine, Context& context) {
  const Meter meter(&context.budget());
  return Pipeline(kernel, engine, context).run();
}

}  // namespace midbf
