#include "pipeline/retry.hpp"

namespace midbf {
namespace {

struct RetryRule {
  Remedy remedy;
  int most_uses;
  bool (*suits)(const Finding&);
};

using enum Remedy;

constexpr std::array<RetryRule, RetryPolicy::kRules> kRetryRules{{
    {kCheckAll, 1, [](const Finding& f) { return f.outlier && f.can_complete; }},
    // One patch for each side, and again after a new build.
    {kPatch, 4, [](const Finding& f) { return f.local; }},
    {kStoreWhole, 1, [](const Finding& f) { return f.small && f.can_store; }},
    {kRefineForm, 1, [](const Finding& f) { return f.form_at_fault && f.can_refine; }},
    {kDropForm, 1, [](const Finding& f) { return f.form_at_fault && f.can_drop_form; }},
    // With no entries to turn to, the form gets more chances.
    {kRefineForm, 2, [](const Finding& f) { return f.form_at_fault && f.can_refine; }},
    {kDropCuts, 1, [](const Finding& f) { return f.gross && f.can_drop_cuts; }},
    {kTightenBases, 3, [](const Finding& f) { return f.bases_at_fault && f.can_tighten; }},
    {kDropCuts, 1, [](const Finding& f) { return f.can_drop_cuts; }},
    {kStoreWhole, 1, [](const Finding& f) { return f.can_store; }},
}};

}  // namespace

Remedy RetryPolicy::next(const Finding& finding) {
  for (int k = 0; k < kRules; ++k) {
    const RetryRule& rule = kRetryRules[k];
    if (uses_[k] == rule.most_uses || !rule.suits(finding)) continue;
    ++uses_[k];
    return rule.remedy;
  }
  return kGiveUp;
}

}  // namespace midbf
