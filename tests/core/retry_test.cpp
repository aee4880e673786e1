// The remedies for a failed check, in the order in which a stubborn failure meets them.
#include "pipeline/retry.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace midbf {
namespace {

using Remedies = std::vector<Remedy>;

Remedies all_remedies(const Finding& finding) {
  RetryPolicy policy;
  Remedies remedies;
  for (Remedy next = policy.next(finding); next != Remedy::kGiveUp && remedies.size() < 100;
       next = policy.next(finding)) {
    remedies.push_back(next);
  }
  return remedies;
}

TEST(Retry, AnOutlierCallsForACompleteCheckBeforeAnyBuild) {
  using enum Remedy;
  EXPECT_EQ(
      all_remedies(
          {.outlier = true, .form_at_fault = true, .can_complete = true, .can_drop_form = true}),
      (Remedies{kCheckAll, kDropForm}));
  EXPECT_EQ(all_remedies({.outlier = true}), Remedies{});
  EXPECT_EQ(all_remedies({.can_complete = true}), Remedies{});
}

TEST(Retry, ALocalFlawIsPatchedBeforeAnyBuild) {
  using enum Remedy;
  EXPECT_EQ(all_remedies({.local = true, .can_store = true, .small = true}),
            (Remedies{kPatch, kPatch, kPatch, kPatch, kStoreWhole, kStoreWhole}));
}

TEST(Retry, ASmallKernelIsStoredAndNotBuiltAgain) {
  const Finding finding{
      .bases_at_fault = true, .can_tighten = true, .can_store = true, .small = true};
  EXPECT_EQ(RetryPolicy().next(finding), Remedy::kStoreWhole);
}

TEST(Retry, APartitionIsDroppedAtOnceIfItMissesGrossly) {
  using enum Remedy;
  Finding finding{.bases_at_fault = true, .can_drop_cuts = true, .can_tighten = true};
  EXPECT_EQ(all_remedies(finding),
            (Remedies{kTightenBases, kTightenBases, kTightenBases, kDropCuts}));
  finding.gross = true;
  EXPECT_EQ(RetryPolicy().next(finding), kDropCuts);
}

TEST(Retry, ALargeKernelIsStoredOnlyAsTheLastResort) {
  using enum Remedy;
  EXPECT_EQ(all_remedies({.bases_at_fault = true, .can_tighten = true, .can_store = true}),
            (Remedies{kTightenBases, kTightenBases, kTightenBases, kStoreWhole}));
}

TEST(Retry, AFormIsRefinedOnceAndThenDroppedIfThereAreEntries) {
  using enum Remedy;
  RetryPolicy policy;
  const Finding finding{
      .form_at_fault = true, .can_refine = true, .can_drop_form = true, .can_tighten = true};
  EXPECT_EQ(policy.next(finding), kRefineForm);
  EXPECT_EQ(policy.next(finding), kDropForm);
  EXPECT_EQ(all_remedies({.form_at_fault = true, .can_refine = true, .can_tighten = true}),
            (Remedies{kRefineForm, kRefineForm, kRefineForm}));
}

TEST(Retry, AFormAtItsFloorIsNotMendedByBetterBases) {
  EXPECT_EQ(all_remedies({.form_at_fault = true, .can_tighten = true}), Remedies{});
}

TEST(Retry, EveryFindingEnds) {
  for (unsigned bits = 0; bits < 1U << 10U; ++bits) {
    const auto bit = [&](unsigned k) { return (bits >> k & 1U) != 0; };
    EXPECT_LE(all_remedies(
                  {bit(0), bit(1), bit(2), bit(3), bit(4), bit(5), bit(6), bit(7), bit(8), bit(9)})
                  .size(),
              14);
  }
}

}  // namespace
}  // namespace midbf
