// What the blocks are built from: a recovered form of the user's kernel, or its entries.
#pragma once

#include <memory>

#include "base/context.hpp"
#include "base/error.hpp"
#include "kernel/low_rank.hpp"

namespace midbf {

// Up to this many entries a kernel is small: its check is complete, and its dense matrix is always
// a way out. That takes at most 256 MB, and about a second to read.
inline constexpr Index kSmallKernel = Index{1} << 24;
// Up to this many, reading every entry takes a minute or so, which is better than a refusal.
inline constexpr Index kReadableKernel = Index{1} << 30;

inline Index entry_count(const Kernel& kernel) {
  return kernel.size(kRows) * kernel.size(kColumns);
}

class Origin {
 public:
  Origin(const Kernel& user, Context& context);

  // Whether the entries can be had without recovery, and the method asked for can use them.
  bool has_entries() const;
  // Whether they cost less than recovery would, or the method asked for has no use for a form.
  bool prefers_entries() const;
  void use_entries();
  // Recovers a form with that error, if it can. If there is none, or it is wrong in some places and
  // good in most, it goes on with the entries.
  void recover(double target);

  const LowRankForm* form() const { return form_.get(); }
  const Kernel& kernel() const { return derived_ ? *derived_ : user_; }
  double target() const { return target_; }
  double error() const { return is_given() || !form_ ? 0 : form_->error; }  // against the user's
  Cause floor() const { return floor_; }  // what keeps that error from getting smaller
  bool can_refine() const { return form_ && !is_given() && floor_ == Cause::kNone && !faded_; }
  // Whether the phase is large only where K has faded, as in a damped wave. Its rounding then
  // limits the form and its bases, but not the entries.
  bool has_faded_phase() const { return faded_; }

 private:
  // Whether the user's kernel is the result of a recovery, whose form then serves as it is.
  bool is_given() const { return user_.form() != nullptr && !user_.access().phase; }
  bool finds_faded_phase() const;
  bool is_wrong_throughout() const;
  void clear();

  const Kernel& user_;
  Context& context_;
  std::shared_ptr<const LowRankForm> form_;
  SharedKernel derived_;  // the kernel of the form, or of the whole matrix
  Reservation memory_;
  Cause floor_ = Cause::kNone;
  bool faded_ = false;
  double target_ = 0;
};

}  // namespace midbf
