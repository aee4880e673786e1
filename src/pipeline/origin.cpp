#include "pipeline/origin.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/magnitude.hpp"
#include "kernel/stored.hpp"
#include "linalg/blas.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/factor/goals.hpp"
#include "recovery/recover.hpp"

namespace midbf {
namespace {

Index fewest_lines(const Kernel& kernel) {
  return std::min(kernel.size(kRows), kernel.size(kColumns));
}

constexpr Index kSampleSide = 64;  // of a block that shows what is typical of the entries

// What rounding may leave in a butterfly of the form, whose carriers pair any points of the two
// sides.
double rounding_of_factors(const LowRankForm& form) {
  Matrix<double> largest(form.phase_rank(), 2);
  for (const Side side : kSides) {
    const Matrix<double>& factors = form.sides[side].phase;
    for (Index i = 0; i < factors.columns(); ++i) {
      for (Index q = 0; q < factors.rows(); ++q) {
        largest(q, side) = std::max(largest(q, side), std::abs(factors(q, i)));
      }
    }
  }
  return kTwoPi * kEpsilon * dot(largest.column(kRows), largest.column(kColumns));
}

// The relative error that rounding of the phase leaves in K, where a weak entry counts for little.
double rounding_of_entries(const Kernel& kernel, Random random) {
  const std::vector<Index> rows = random.distinct(kSampleSide, kernel.size(kRows));
  const std::vector<Index> columns = random.distinct(kSampleSide, kernel.size(kColumns));
  const Matrix<Complex> entries = read_block(kernel, kColumns, columns, rows);
  Matrix<double> turns(entries.rows(), entries.columns(), Unset{});
  kernel.phases(rows, columns, turns);
  const double unit = typical_size(entries);
  std::ranges::transform(
      turns.values(), entries.values(), turns.data(),
      [&](double phase, Complex entry) { return phase * std::abs(entry / unit); });
  return rounding_error(root_mean_square(turns.values()));
}

}  // namespace

Origin::Origin(const Kernel& user, Context& context)
    : user_(user), context_(context), memory_(context.budget()) {}

bool Origin::has_entries() const {
  constexpr Index kFewLines = 1024;  // about as many as a recovery has read by the time it fails
  const Method method = context_.options().method;
  if (method == Method::kShared || method == Method::kDirect || user_.access().fixed) return false;
  return user_.access().entries || entry_count(user_) <= kSmallKernel ||
         fewest_lines(user_) <= kFewLines;
}

bool Origin::prefers_entries() const {
  constexpr Index kRecoveryLines = 32;  // the least that a recovery reads, on both sides together
  if (entry_count(user_) == 0) return true;
  if (!has_entries()) return false;
  if (!user_.access().entries) return fewest_lines(user_) <= kRecoveryLines;
  return context_.options().method != Method::kAuto ||
         entry_count(user_) <= 4 * kRecoveryLines * kRecoveryLines;
}

void Origin::clear() {
  form_.reset();
  derived_.reset();
  memory_.release();
  floor_ = Cause::kNone;
  faded_ = false;
}

void Origin::use_entries() {
  if (derived_ && !form_) return;
  clear();
  if (!user_.access().entries) derived_ = read_whole(user_, memory_, context_);
}

void Origin::recover(double target) {
  clear();
  target_ = target;
  if (is_given()) {
    context_.enter(Stage::kRecovery);
    form_ = user_.form();
  } else {
    try {
      Recovery recovery = midbf::recover(user_, nullptr, target, context_);
      floor_ = recovery.cause;
      form_ = std::make_shared<const LowRankForm>(std::move(recovery.form));
    } catch (const Error& error) {
      const bool failed =
          error.status() == Status::kRecovery || error.status() == Status::kOverspent;
      if (!failed || !has_entries()) throw;
      return use_entries();
    }
    memory_.add(static_cast<double>(form_->bytes()), "the phase factors");
  }
  derived_ = make_form_kernel(user_.point_sets(), form_);
  faded_ = finds_faded_phase();
  if (faded_ && floor_ == Cause::kRounding) floor_ = Cause::kNone;
  if (error() > context_.options().tolerance && has_entries() && !is_wrong_throughout()) {
    use_entries();
  }
}

bool Origin::finds_faded_phase() const {
  if (!user_.access().phase || !user_.access().entries || !has_entries()) return false;
  if (floor_ != Cause::kRounding && rounding_of_factors(*form_) <= target_) return false;
  return rounding_of_entries(user_, context_.random(Stage::kCheck)) <
         std::max(error(), context_.options().tolerance);
}

// Noise and rounding spoil all entries alike, and no compression can undo them. A form that is good
// in most places has met something that per-pair bases or a patch can follow.
bool Origin::is_wrong_throughout() const {
  constexpr double kEven =
      1.0 / 30;  // of the mean error: a taper can put the median this far below
  if (floor_ == Cause::kRankLimit) return true;
  if (floor_ != Cause::kNoise && floor_ != Cause::kRounding) return false;
  if (!user_.access().entries) return true;
  const Random random = context_.random(Stage::kCheck);
  const Matrix<Complex> exact = random_block(user_, kSampleSide, random);
  const Matrix<Complex> fitted = random_block(*derived_, kSampleSide, random);
  std::vector<double> errors(exact.size());
  std::ranges::transform(fitted.values(), exact.values(), errors.begin(),
                         [](Complex a, Complex b) { return std::abs(a - b); });
  const auto median = errors.begin() + exact.size() / 2;
  std::ranges::nth_element(errors, median);
  return *median >= kEven * error() * typical_size(exact);
}

}  // namespace midbf
