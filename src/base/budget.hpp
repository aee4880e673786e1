// The memory limit of one call. Whoever is about to hold a large array reserves it first, so that a
// refusal comes early. A meter on all Buffers catches what nobody could foresee.
#pragma once

#include <atomic>
#include <string>
#include <string_view>
#include <utility>

#include "base/types.hpp"

namespace midbf {

// The limit of this process's control group, as the files under the folder `root` give it.
Index cgroup_limit(const std::string& root);

// What the machine, its cgroup and the address-space limit let this process hold.
Index machine_memory();

// Up to `wanted` threads whose stacks and BLAS buffers fit under the address-space limit. It
// refuses if none does, because OpenMP would exit and OpenBLAS would try for ever.
int threads_that_fit(int wanted);

class Budget {
 public:
  // A limit of 0 stands for machine_memory(). Either is cut to the address space that `threads`
  // threads leave.
  explicit Budget(Index limit, int threads = 0);

  Index limit() const { return limit_; }
  Index available() const { return limit_ - used_; }

  // Refuses with the bytes that would be needed, unless that many more fit. Sizes are real numbers
  // so that products of counts cannot overflow.
  void require(double bytes, std::string_view purpose) const;

 private:
  friend class Meter;
  friend class Reservation;
  Index limit_;
  std::atomic<Index> used_ = 0;
  std::atomic<Index> metered_ = 0;
};

// While it lives, this thread's Buffers count against `budget`, or against nothing if that is null.
// Teams inherit it from the thread that starts them, and callbacks do not.
class Meter {
 public:
  explicit Meter(Budget* budget);
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;
  ~Meter();

  // Refuses bytes that would take the Buffers 6% past the limit.
  static void add(Index bytes);
  static void remove(Index bytes) noexcept;

 private:
  Budget* outer_;
};

// Bytes counted against a budget for as long as this lives. Threads may add to it at once.
class Reservation {
 public:
  explicit Reservation(Budget& budget) : budget_(&budget) {}
  Reservation(Budget& budget, double bytes, std::string_view purpose) : budget_(&budget) {
    add(bytes, purpose);
  }
  Reservation(Reservation&& other) noexcept
      : budget_(other.budget_), bytes_(other.bytes_.exchange(0)) {}
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;
  Reservation& operator=(Reservation&&) = delete;
  ~Reservation() { release(); }

  void add(double bytes, std::string_view purpose);
  void release() { budget_->used_ -= bytes_.exchange(0); }

 private:
  Budget* budget_;
  std::atomic<Index> bytes_ = 0;
};

}  // namespace midbf
