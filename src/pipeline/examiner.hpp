// Which check a kernel gets, and what the checks of one call have learnt. The rule goes by counts,
// never by timings.
#pragma once

#include <optional>

#include "operator/check.hpp"
#include "pipeline/origin.hpp"

namespace midbf {

class Examiner {
 public:
  // It refuses a black box whose two products do not belong together.
  Examiner(const Kernel& user, Context& context);

  Check check() const { return check_; }
  bool can_complete() const;
  void make_complete() { check_ = Check::kComplete; }
  // The relative difference between a black box's two products.
  double disagreement() const { return disagreement_; }
  // Where the kernel has shown an edge, if it is too large for the complete check that it needs.
  const std::optional<Both<Index>>& unchecked_edge() const { return edge_; }

  // Before a build: sets the aim, and looks for edges if the origin gives cause to.
  void prepare(const Origin& origin);
  void set_aim(const Kernel& kernel);
  double aim() const;
  double complex_aim() const;  // for K, of which the options may ask only for the real part
  const Kernel& wanted() const { return real_ ? *real_ : user_; }  // K, or that part
  double bytes() const;                                            // that the next check will add

  Measurement measure(const Origin& origin, FastProduct fast);
  // The part of the error that is the butterfly's own.
  Measurement measure_against_form(const Origin& origin, FastProduct fast);
  // 1 or less is a pass.
  double excess(const Measurement& measured) const;
  // Whether a few lines are far worse than any smooth kernel's.
  bool shows_outlier(const Measurement& measured) const;

 private:
  void look_for_edge(const Both<std::vector<Index>>& leads);
  Measurement sample(const Kernel& kernel, const Origin& origin, FastProduct fast);

  const Kernel& user_;
  SharedKernel real_;
  Context& context_;
  Check check_;
  std::optional<Sketch> sketch_;
  Leads leads_{.effective_rank = kLargestEffectiveRank};
  double rank_in_products_ = kLargestEffectiveRank;
  double disagreement_ = 0;
  double complex_share_ = 1;
  std::optional<Both<Index>> edge_;
  Index checks_ = 0;
};

// Whether two readings of one line agree.
bool repeats_its_values(const Kernel& kernel, Context& context);

}  // namespace midbf
