#include "client/trial.hpp"

#include <cmath>
#include <ctime>

namespace client {
namespace {

using problems::Form;
using problems::Random;

// Up to here the default check is complete, and any kernel can be stored whole.
constexpr int64_t kSmall = int64_t{1} << 24;

// Unwrapping needs mixed differences below about 1/4 turn on its own tree, which differs from the
// table's where edges tie.
constexpr double kUnwrappable = 0.2;

problems::Scope random_scope(bool per_pair, Random& random) {
  problems::Scope scope;
  scope.tolerance = std::pow(10, -random.uniform(2, 12));
  scope.on_a_line =
      random.index(7) == 0 ? problems::Sizes{4200, 8000} : problems::Sizes{1000, 4000};
  // Per-pair bases have large ranks in space, and take minutes there at the other sizes.
  scope.in_space = per_pair ? problems::Sizes{600, 1500} : scope.on_a_line;
  return scope;
}

// Whether docs/recovery.md promises a low-rank form through this access.
bool recoverable(const Table& table, Form form, Access access) {
  if (form == Form::kNone || form == Form::kHiddenFlaw) return false;
  const bool given = access == Access::kPhase || access == Access::kLines;
  if (given && form != Form::kWrapped) return true;
  return form != Form::kGiven && largest_mixed_difference(table) < kUnwrappable;
}

Access random_access(const Table& table, Form form, Random& random) {
  const bool by_lines = random.index(3) == 0;
  const bool given = form == Form::kWrapped || (!table.phases.empty() && random.index(2) == 0);
  if (by_lines) return given ? Access::kLines : Access::kMatvec;
  return given ? Access::kPhase : Access::kEntries;
}

Request random_request(const Table& table, Form form, double tolerance, bool per_pair,
                       Random& random) {
  const bool small = std::ssize(table.entries) <= kSmall;
  Request request{tolerance, random_access(table, form, random)};
  const bool low_rank = !per_pair && recoverable(table, form, request.access);
  // Per-pair bases need single entries, and a large kernel with no low-rank form needs those bases.
  if (per_pair || !(small || low_rank)) {
    if (request.access == Access::kLines) request.access = Access::kPhase;
    if (request.access == Access::kMatvec) request.access = Access::kEntries;
  }
  if (per_pair) request.method = MIDBF_METHOD_PER_PAIR;
  // At these sizes a direct sum is often the cheapest, so most cases insist on a butterfly.
  if (low_rank && random.index(3) != 0) request.method = MIDBF_METHOD_SHARED;

  if (form == Form::kHiddenFlaw) {
    if (!small) request.check = MIDBF_CHECK_COMPLETE;
  } else if (request.access != Access::kMatvec && random.index(2) == 0) {
    request.check = MIDBF_CHECK_SAMPLED;
  }
  return request;
}

}  // namespace

std::string Trial::fault() const {
  if (!refusal.empty()) return "refused: " + refusal;
  const bool complete = request.check == MIDBF_CHECK_COMPLETE ||
                        request.access == Access::kMatvec ||
                        (request.check == MIDBF_CHECK_AUTO && entries <= kSmall);
  std::string broken = verdict.fault(request.tolerance);
  return broken.empty() && complete && check != MIDBF_CHECK_COMPLETE ? "incomplete check" : broken;
}

const problems::Family& family_of(uint64_t seed) {
  Random random(~seed);
  return random_family(random);
}

Trial run_trial(uint64_t seed) {
  const problems::Family& family = family_of(seed);
  Random random(seed);
  const bool per_pair = random.index(6) == 0;
  const problems::Scope scope = random_scope(per_pair, random);
  auto [table, description] = family.draw(random, scope);
  Trial trial;
  trial.description = description;
  trial.entries = std::ssize(table.entries);
  trial.request = random_request(table, family.form, scope.tolerance, per_pair, random);
  trial.request.real = random.index(6) == 0;

  const Options options = make_options(scope.tolerance, trial.request.method);
  check(midbf_options_set_check(options.get(), trial.request.check));
  check(midbf_options_set_seed(options.get(), seed));
  check(midbf_options_set_real(options.get(), trial.request.real ? 1 : 0));
  ServedTable server{table, family.form == Form::kWrapped};
  const std::clock_t start = std::clock();
  const Attempt attempt = try_factorize(server.kernel(trial.request.access), options);
  trial.build_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  trial.served = server.served;
  if (attempt.status != MIDBF_SUCCESS) {
    trial.refusal = midbf_last_message();
    return trial;
  }
  trial.method = method(attempt.result);
  int64_t blocks = 0;
  int64_t patches = 0;
  check(midbf_factorization_get_block_count(attempt.result.get(), &blocks));
  check(midbf_factorization_get_block_count_by_type(attempt.result.get(), MIDBF_BLOCK_TYPE_PATCH,
                                                    &patches));
  trial.cut = blocks - patches > 1;
  trial.check = check_of(attempt.result);
  if (trial.request.real) {
    for (Complex& entry : table.entries) entry = entry.real();
  }
  trial.verdict = judge(table, attempt.result, seed);
  return trial;
}

}  // namespace client
