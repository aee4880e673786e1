#include "pipeline/pipeline.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "butterfly/bases/per_pair.hpp"
#include "butterfly/bases/shared.hpp"
#include "kernel/tolerance.hpp"
#include "operator/patch.hpp"
#include "pipeline/assembly.hpp"
#include "pipeline/examiner.hpp"
#include "pipeline/retry.hpp"
#include "pipeline/shortfall.hpp"

namespace midbf {
namespace {

// The work that a small kernel gets before the library settles for the whole matrix: under three
// dense builds with the cheapest of callbacks, and 0.07 s. With the check and the dense build
// itself that stays within five, and a tenth of a second.
double allowance_of(const Kernel& kernel) {
  constexpr double kForEachEntry = 560;
  constexpr double kAtLeast = 1e9;
  return kAtLeast + kForEachEntry * static_cast<double>(entry_count(kernel));
}

class Pipeline {
 public:
  Pipeline(const Kernel& kernel, Engine& engine, Context& context)
      : user_(kernel),
        context_(context),
        options_(context.options()),
        examiner_(kernel, context),
        origin_(kernel, context),
        assembly_(engine, context),
        small_(entry_count(kernel) <= kSmallKernel && can_store()) {}

  Factorized run() {
    choose_origin();
    build();
    Measurement measured = examiner_.measure(origin_, fast_);
    while (examiner_.excess(measured) > 1 && mend(measured)) {
      measured = examiner_.measure(origin_, fast_);
    }
    std::optional<Error> missed;
    if (const auto edge = open_edge()) {
      missed = unchecked_edge(*edge);
    } else if (examiner_.excess(measured) > 1) {
      missed = explain(options_.tolerance * examiner_.excess(measured));
    }
    context_.finish();
    if (missed && !options_.keep_inexact) throw Error(*missed);
    return {{assembly_.take(),
             assembly_.method(),
             measured.error,
             measured.check,
             context_.threads(),
             context_.budget().limit(),
             context_.seconds(),
             options_.single_results,
             {user_.points(kRows).shape(), user_.points(kColumns).shape()}},
            missed};
  }

 private:
  // Whether the options leave the library free to take the dense matrix, and that fits.
  bool can_store() const {
    // The matrix in double precision, a tenth for the rest, and a copy if it is read line by line.
    const double bytes = sizeof(Complex) * (user_.access().entries ? 1.1 : 2.1);
    return options_.method == Method::kAuto && options_.basis_rank + options_.phase_rank == 0 &&
           origin_.has_entries() && entry_count(user_) <= kReadableKernel &&
           bytes * static_cast<double>(entry_count(user_)) <= context_.budget().limit();
  }

  void choose_origin() {
    if (examiner_.disagreement() > 2 * std::max(options_.tolerance, kRoundingBound)) {
      refuse_early(explain(examiner_.disagreement()));
    }
    // Reading a black box whole would cost far more than any recovery saves.
    const bool cheap = user_.access().entries;
    if (small_ && cheap) context_.allow(allowance_of(user_));
    if (cheap) examiner_.set_aim(user_);
    if (origin_.prefers_entries()) {
      origin_.use_entries();
    } else {
      origin_.recover(form_share(cheap) * examiner_.complex_aim());
      examiner_.set_aim(origin_.kernel());
      if (origin_.error() > kLargestFormShare * examiner_.complex_aim() && origin_.can_refine()) {
        origin_.recover(form_share(cheap) * examiner_.complex_aim());
      }
      if (small_ && origin_.error() > examiner_.complex_aim()) origin_.use_entries();
    }
    if (small_ && !cheap) context_.allow(allowance_of(user_));
    if (origin_.error() > 2 * options_.tolerance) refuse_early(explain(origin_.error()));
    start_afresh();
  }

  void refuse_early(const Error& error) const {
    if (!options_.keep_inexact) throw Error(error);
  }

  void start_afresh() {
    examiner_.prepare(origin_);
    goal_ = {.error = butterfly_error(examiner_.complex_aim(), origin_.error()),
             .double_only = options_.double_only,
             .method = options_.method};
  }

  // A small kernel has the dense matrix to turn to, and the paper's settings ask for one butterfly.
  bool cuts() const {
    return !uncut_ && origin_.form() == nullptr && user_.access().entries &&
           entry_count(user_) > kSmallKernel && goal_.method == Method::kAuto &&
           options_.basis_rank + options_.phase_rank + options_.leaf_size == 0;
  }

  // An edge that no check vouches for. Between two lines of points a block's rim is its whole
  // border, so a partition cannot miss where an edge enters it.
  std::optional<Both<Index>> open_edge() const {
    const bool lines =
        user_.points(kRows).dimension() == 1 && user_.points(kColumns).dimension() == 1;
    return cuts() && lines ? std::nullopt : examiner_.unchecked_edge();
  }

  bool uses_form() const {
    return origin_.form() != nullptr && goal_.method != Method::kPerPair &&
           goal_.method != Method::kDense;
  }

  void enter_layout() {
    if (const auto edge = open_edge()) refuse_early(unchecked_edge(*edge));
    context_.enter(Stage::kLayout);
  }

  void build_once() {
    assembly_.discard();
    if (cuts()) {
      enter_layout();
      if (assembly_.start_with_partition(user_, goal_)) return;
      uncut_ = true;
    }
    enter_layout();
    context_.allow(least_of_all(context_.allowance(), context_));
    if (context_.allowance() < 0) {
      context_.allow(Context::kAnyWork);
      goal_.method = uses_form() ? Method::kDirect : Method::kDense;
    }
    goal_.reserved_bytes = examiner_.bytes();
    if (uses_form()) {
      assembly_.start_with(SharedBases(user_.point_sets(), *origin_.form(), context_), goal_);
    } else {
      assembly_.start_with(PerPairBases(origin_.kernel(), context_), goal_);
    }
  }

  // A small kernel that has had its share of work is left without bases. Where inexact results are
  // welcome, accuracy gives way until the factorization fits.
  void build() {
    constexpr double kLoosest = 0.02;  // one more step would leave no digit
    while (true) {
      try {
        return build_once();
      } catch (const Error& error) {
        if (error.status() == Status::kOverspent) {
          context_.allow(-1);
          continue;
        }
        const bool can_loosen = options_.keep_inexact && goal_.error <= kLoosest;
        if (error.cause() != Cause::kMemoryLimit || !can_loosen) throw;
        goal_.error *= 10;
        loosened_ = true;
      }
    }
  }

  std::optional<Flaw> flaw_in(const Measurement& measured) const {
    // Each takes an apply. A kernel with odd entries is worth a few hundred, since a second build
    // would fail too. Where bases have missed some points, that build costs little more than these.
    constexpr double kMostLines = 512;
    const bool complete = measured.check == Check::kComplete;
    const bool overspent = goal_.method != options_.method && !stored_;
    // An outlier that a sample has met may have others beside it, and fixed lines give no patch.
    const bool unknown = !complete && (examiner_.shows_outlier(measured) || user_.access().fixed);
    if (overspent || unknown) return std::nullopt;
    const double most = std::min(complete ? kMostLines : kSuspects, assembly_.affordable_applies());
    return locate_flaw(measured, examiner_.aim(), options_.tolerance, static_cast<Index>(most));
  }

  // Applies the policy's remedy for a failed check. Returns false if none is left.
  bool mend(const Measurement& measured) {
    if (loosened_ || open_edge()) return false;
    return mend_in_place(measured) || rebuild(measured);
  }

  // The remedies that need not know what is at fault.
  bool mend_in_place(const Measurement& measured) {
    const std::optional<Flaw> flaw = flaw_in(measured);
    const Remedy remedy = policy_.next({.outlier = examiner_.shows_outlier(measured),
                                        .local = flaw.has_value(),
                                        .can_complete = examiner_.can_complete()});
    if (remedy == Remedy::kCheckAll) {
      examiner_.make_complete();
      return true;
    }
    return remedy == Remedy::kPatch && flaw && patch(measured, *flaw);
  }

  bool rebuild(const Measurement& measured) {
    const double excess = examiner_.excess(measured);
    const bool apart = origin_.form() != nullptr && !small_;
    const Measurement own = apart ? examiner_.measure_against_form(origin_, fast_) : measured;
    const double own_excess = examiner_.excess(own);
    // The two parts add as squares, so below this the form's is the larger.
    form_failed_ = own_excess < excess / std::numbers::sqrt2 || origin_.has_faded_phase();
    const bool inherent =
        origin_.floor() != Cause::kNone && origin_.error() > examiner_.complex_aim() / 2;
    const Finding finding{
        .form_at_fault = form_failed_,
        .bases_at_fault = !form_failed_ || (excess * excess - own_excess * own_excess < 1),
        .gross = (excess > tightening(excess)),
        .can_refine = origin_.can_refine(),
        .can_drop_form = origin_.has_entries() && !inherent,
        .can_drop_cuts = cuts(),
        .can_tighten =
            goal_.error > kRoundingFloor && (options_.basis_rank == 0 || own_excess <= 2),
        .can_store = can_store() && !stored_ && (small_ || !inherent),
        .small = small_};

    const Remedy remedy = policy_.next(finding);
    if (remedy == Remedy::kGiveUp) return false;
    assembly_.discard();
    if (remedy == Remedy::kTightenBases) {
      tighten(own, own_excess);
    } else if (remedy == Remedy::kDropCuts) {
      uncut_ = true;
      start_afresh();
    } else {
      change_origin(remedy, excess);
    }
    build();
    return true;
  }

  bool patch(const Measurement& measured, const Flaw& flaw) {
    std::optional<Block> block = fit_patch(examiner_.wanted(), fast_, measured, flaw,
                                           examiner_.aim(), assembly_.memory(), context_);
    if (block) assembly_.add(std::move(*block));
    return block.has_value();
  }

  void tighten(const Measurement& own, double excess) {
    for (const Side side : kSides) {
      std::ranges::copy(own.suspects[side], std::back_inserter(goal_.suspects[side]));
    }
    goal_.error = std::max(goal_.error / tightening(std::max(excess, 1.0)), kRoundingFloor);
    // A miss that the tightening cannot cover may come from single precision.
    goal_.double_only |= excess > tightening(excess);
    goal_.thorough = true;
  }

  void change_origin(Remedy remedy, double excess) {
    if (remedy == Remedy::kRefineForm) {
      origin_.recover(origin_.target() / (2 * tightening(excess)));
    } else {
      origin_.use_entries();
    }
    start_afresh();
    if (remedy != Remedy::kStoreWhole) return;
    stored_ = true;
    context_.allow(Context::kAnyWork);
    goal_.method = Method::kDense;
    // If the dense matrix itself has failed, then by its rounding.
    goal_.double_only |= assembly_.method() == Method::kDense;
  }

  Error explain(double reached) const {
    const auto because = [&](Cause cause, const std::string& why = {}) {
      return shortfall(reached, options_.tolerance, cause, why);
    };
    if (loosened_) return because(Cause::kMemoryLimit);
    if (!repeats_its_values(user_, context_)) {
      return because(Cause::kNoise,
                     "noise: the kernel gives other values at every call. Make it repeat them, or "
                     "loosen the tolerance");
    }
    if (examiner_.disagreement() > std::max(examiner_.complex_aim(), kRoundingBound)) {
      return because(Cause::kNoise, text("noise: the forward and the backward product disagree by ",
                                         examiner_.disagreement(),
                                         ". Loosen the tolerance, or make them more accurate"));
    }
    // A form that is good on average is not what its floor has spoilt.
    if (origin_.floor() != Cause::kNone && origin_.error() > examiner_.complex_aim() / 2) {
      return because(origin_.floor());
    }
    if (form_failed_) return because(Cause::kNotLowRank);
    if (options_.basis_rank > 0) return because(Cause::kRankLimit);
    if (reached > kRoundingBound) return because(Cause::kNotConverged);
    return because(Cause::kRounding,
                   "rounding: no sum in double precision is more accurate. Loosen the tolerance");
  }

  struct Fast {
    Assembly& assembly;
    void operator()(Side side, View<const Complex> input, View<Complex> output) const {
      assembly.apply(side, input, output);
    }
  };

  const Kernel& user_;
  Context& context_;
  const Options& options_;
  Examiner examiner_;
  Origin origin_;
  Assembly assembly_;
  Fast fast_{assembly_};
  RetryPolicy policy_;
  Goal goal_;
  bool small_;                // the dense matrix is at hand, and sets the pace
  bool stored_ = false;       // the policy has chosen it
  bool uncut_ = false;        // a partition was of no use
  bool loosened_ = false;     // to fit the memory limit
  bool form_failed_ = false;  // in the last check
};

}  // namespace

Factorized run_pipeline(const Kernel& kernel, Engine& engine, Context& context) {
  const Options& options = context.options();
  require(!options.single_results || options.tolerance >= kLeastSingleTolerance,
          "the tolerance is ", options.tolerance,
          ", but results in single precision hold no less than ", kLeastSingleTolerance,
          "; loosen it, or take results in double precision");
  const Meter meter(&context.budget());
  return Pipeline(kernel, engine, context).run();
}

}  // namespace midbf
