#include "pipeline/examiner.hpp"

#include <algorithm>

#include "base/magnitude.hpp"
#include "kernel/reading.hpp"
#include "kernel/real_part.hpp"
#include "kernel/tolerance.hpp"
#include "operator/backward.hpp"
#include "operator/edges.hpp"

namespace midbf {
namespace {

Check first_check(const Kernel& kernel, Check asked) {
  const Access access = kernel.access();
  require(!access.fixed || asked != Check::kComplete,
          "a complete check needs every entry, and a fixed set of phase lines does not give them; "
          "ask for a sampled check, or give the phase in another way");
  if (access.fixed) return Check::kSampled;
  if (access.products) return Check::kComplete;
  if (asked != Check::kAuto) return asked;
  return entry_count(kernel) <= kSmallKernel ? Check::kComplete : Check::kSampled;
}

// Of the kernel's square, by a block that is large enough for a few percent.
double real_share(const Kernel& kernel, Random random) {
  const Matrix<Complex> block = random_block(kernel, kLargestEffectiveRank, random);
  const double unit = typical_size(block);
  double real = 0;
  double whole = 0;
  for (const Complex value : block.values()) {
    real += std::norm(value.real() / unit);
    whole += std::norm(value / unit);
  }
  return whole > 0 ? real / whole : 1;
}

}  // namespace

Examiner::Examiner(const Kernel& user, Context& context)
    : user_(user),
      real_(context.options().real ? real_part(user) : nullptr),
      context_(context),
      check_(first_check(user, context.options().check)) {
  leads_.real = context.options().real;
  if (!user.access().products || entry_count(user) == 0) return;
  sketch_.emplace(user, context.random(Stage::kCheck), Both<double>{}, context);
  disagreement_ = compare_backward(user, *sketch_, context.options().tolerance);
  if (real_) sketch_.reset();
}

bool Examiner::can_complete() const {
  return check_ == Check::kSampled && !user_.access().fixed &&
         entry_count(user_) <= kReadableKernel;
}

// A false alarm costs a complete check where there can be one, and would otherwise be a refusal.
void Examiner::look_for_edge(const Both<std::vector<Index>>& leads) {
  const Random random = context_.random(Stage::kCheck);
  if (can_complete()) {
    if (find_edge(user_, leads, EdgeSize::kFaint, random, context_)) make_complete();
  } else if (check_ == Check::kSampled && context_.options().check == Check::kAuto &&
             !user_.access().fixed && !edge_) {
    edge_ = find_edge(user_, leads, EdgeSize::kPlain, random, context_);
  }
}

void Examiner::prepare(const Origin& origin) {
  set_aim(origin.kernel());
  leads_.form = origin.form();
  if (entry_count(user_) == 0) return;
  if (origin.form() == nullptr && !user_.access().entries) {
    make_complete();  // every line has been read once, so a second reading is affordable
  } else if (origin.form() == nullptr) {
    // The dense matrix takes in every entry anyway.
    if (context_.options().method != Method::kDense) look_for_edge({});
  } else if (origin.error() > 0 && check_ == Check::kSampled) {
    const Both<std::vector<Index>> lone = lone_points(*origin.form());
    if (!lone[kRows].empty()) look_for_edge(lone);
  }
}

void Examiner::set_aim(const Kernel& kernel) {
  const Random random = context_.random(Stage::kCheck);
  leads_.effective_rank = effective_rank(real_ ? *real_part(kernel) : kernel, random);
  if (real_) complex_share_ = complex_share(real_share(kernel, random));
}

double Examiner::aim() const {
  return aim_of(context_.options().tolerance, std::min(leads_.effective_rank, rank_in_products_));
}

double Examiner::complex_aim() const {
  return std::max(complex_share_ * aim(), std::min(aim(), kRoundingFloor));
}

double Examiner::bytes() const {
  const bool needs_sketch = check_ == Check::kComplete && !sketch_;
  return check_bytes(user_, check_, leads_) +
         (needs_sketch ? Sketch::bytes(user_, context_.threads()) : 0);
}

Measurement Examiner::sample(const Kernel& kernel, const Origin& origin, FastProduct fast) {
  leads_.form = origin.form();
  leads_.aim = aim();
  return sampled_check(real_ ? *real_part(kernel) : kernel, fast, leads_,
                       context_.random(Stage::kCheck).stream(checks_), context_);
}

Measurement Examiner::measure(const Origin& origin, FastProduct fast) {
  context_.enter(Stage::kCheck);
  ++checks_;
  if (entry_count(user_) == 0) return {.check = check_};
  Measurement measured;
  if (check_ == Check::kComplete) {
    // The sketch serves every later check, so each entry is read once.
    const double reading = sketch_ ? 0 : 0.9;
    if (!sketch_)
      sketch_.emplace(wanted(), context_.random(Stage::kCheck), Both<double>{0, reading}, context_);
    measured = complete_check(wanted(), *sketch_, fast, reading, context_);
    rank_in_products_ = measured.effective_rank;
  } else if (user_.access().fixed) {
    // All that is known beyond the given lines is how well recovery predicted some from the rest.
    measured = sample(origin.kernel(), origin, fast);
    measured.error = std::hypot(measured.error, origin.error());
  } else {
    measured = sample(user_, origin, fast);
    if (shows_outlier(measured) && !can_complete()) look_for_edge(measured.suspects);
  }
  // A later sample could miss what this one has found.
  for (const Side side : kSides) {
    if (excess(measured) > 1) leads_.failed[side].push_back(measured.suspects[side].front());
  }
  return measured;
}

Measurement Examiner::measure_against_form(const Origin& origin, FastProduct fast) {
  return sample(origin.kernel(), origin, fast);
}

double Examiner::excess(const Measurement& measured) const {
  return std::max(measured.error / aim(),
                  measured.spike / (kAllowedSpike * context_.options().tolerance));
}

bool Examiner::shows_outlier(const Measurement& measured) const {
  constexpr double kGross = 10;  // bases that have missed a rare far point stay below this excess
  return measured.spike > kGross * kAllowedSpike * context_.options().tolerance &&
         measured.spike > kAllowedSpike * measured.error;
}

bool repeats_its_values(const Kernel& kernel, Context& context) {
  if (kernel.access().fixed) return true;
  const Index middle = kernel.size(kColumns) / 2;
  Matrix<Complex> readings(kernel.size(kRows), 2);
  for (const Index k : {0, 1}) {
    read_lines(kernel, kColumns, {&middle, 1}, readings.view().column_range(k, 1), context);
  }
  const double rounding = kRoundingBound * largest_magnitude(readings.values());
  return std::ranges::equal(readings.column(0), readings.column(1),
                            [&](Complex a, Complex b) { return magnitude(a - b) <= rounding; });
}

}  // namespace midbf
