// What to do after a failed check. The policy is a table, from the cheapest remedy to the dearest.
#pragma once

#include <array>
#include <cstdint>

namespace midbf {

enum class Remedy : std::uint8_t {
  kCheckAll,      // make the check complete, and build nothing
  kPatch,         // add a patch
  kStoreWhole,    // build the dense matrix
  kRefineForm,    // recover a more accurate form, and build again
  kDropForm,      // build again from the entries
  kDropCuts,      // build again as one block
  kTightenBases,  // build again with more accurate bases
  kGiveUp,
};

struct Finding {
  // What the check has shown.
  bool outlier = false;         // a sample has met a few lines that are far off
  bool local = false;           // the check has its whole failure in a few lines
  bool form_at_fault = false;   // the butterfly is much closer to the form than to the kernel
  bool bases_at_fault = false;  // better bases alone could pass

  bool gross = false;  // no tightening could cover the miss

  // What is possible.
  bool can_complete = false;
  bool can_refine = false;
  bool can_drop_form = false;
  bool can_drop_cuts = false;
  bool can_tighten = false;
  bool can_store = false;
  bool small = false;  // a second build would cost more than the dense matrix
};

class RetryPolicy {
 public:
  // The first remedy that suits the finding and has not been used up. So every call ends.
  Remedy next(const Finding& finding);

  static constexpr int kRules = 10;

 private:
  std::array<int, kRules> uses_{};
};

}  // namespace midbf
