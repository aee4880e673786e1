// The memory limit of one call. Whoever is about to hold a large array reserves it first.
#pragma once

#include <atomic>
#include <string_view>
#include <utility>

#include "base/types.hpp"

namespace midbf {

// What the machine, its cgroup and the address-space limit let this process hold.
Index machine_memory();

class Budget {
 public:
  // A limit of 0 stands for machine_memory().
  explicit Budget(Index limit) : limit_(limit > 0 ? limit : machine_memory()) {}

  Index limit() const { return limit_; }
  Index available() const { return limit_ - used_; }

  // Refuses with the bytes that would be needed, unless that many more fit. Sizes are real numbers
  // so that products of counts cannot overflow.
  void require(double bytes, std::string_view purpose) const;

 private:
  friend class Reservation;
  Index limit_;
  std::atomic<Index> used_ = 0;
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
