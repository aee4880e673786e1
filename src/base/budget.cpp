#include "base/budget.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>

#include "base/error.hpp"
#include "base/thread_state.hpp"

namespace midbf {
namespace {

constexpr Index kUnlimited = std::numeric_limits<Index>::max();
// OpenBLAS maps 128 MiB for each thread inside it, malloc 64 MiB, and a stack takes 8.
constexpr Index kAddressesPerThread = Index{200} << 20;

// The tightest limit on the way from a control group up to the root of its hierarchy.
Index group_limit(const std::string& mount, std::string group, const char* file) {
  Index tightest = kUnlimited;
  while (true) {
    Index value = 0;  // "max" does not parse, and means no limit
    if (std::ifstream(mount + group + file) >> value) tightest = std::min(tightest, value);
    const auto slash = group.rfind('/');
    if (slash == std::string::npos) return tightest;
    group.erase(slash);
  }
}

Index address_space_left() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur >= kUnlimited) return kUnlimited;
  Index pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return std::max<Index>(1, static_cast<Index>(limit.rlim_cur) - pages * sysconf(_SC_PAGESIZE));
}

[[noreturn]] void refuse(std::string_view purpose, double needed, Index limit) {
  const std::string exact = needed < 0x1p62 ? text(std::llround(needed)) : text(needed);
  throw Error(Status::kMemory,
              text(purpose, " would need ", exact, " bytes (", needed / 1e9,
                   " GB), above the memory limit of ", limit,
                   " bytes; raise the limit, loosen the tolerance, or use fewer points or threads"),
              Cause::kMemoryLimit);
}

void require_room(double bytes, std::string_view purpose, Index used, Index limit) {
  if (bytes <= static_cast<double>(limit - used)) return;
  refuse(purpose, bytes + static_cast<double>(used), limit);
}

}  // namespace

Index cgroup_limit(const std::string& root) {
  const std::string mount = root + "/sys/fs/cgroup";
  Index tightest = kUnlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  // A line is number:controllers:path, and the path may have colons too.
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) {
      tightest = std::min(tightest, group_limit(mount, group, "/memory.max"));
    } else if (line.find(":memory:") != std::string::npos) {
      tightest =
          std::min(tightest, group_limit(mount + "/memory", group, "/memory.limit_in_bytes"));
    }
  }
  return tightest;
}

Index machine_memory() {
  const Index physical = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  // A fifth is left for the host program and for what the budget does not count.
  return std::max<Index>(1, std::min({physical, cgroup_limit(""), address_space_left()}) / 5 * 4);
}

int threads_that_fit(int wanted) {
  const Index left = address_space_left();
  if (left <= kAddressesPerThread) {
    throw Error(Status::kMemory,
                text("a thread would need ", kAddressesPerThread, " bytes of address space, and ",
                     left, " are left; raise the limit (ulimit -v)"),
                Cause::kMemoryLimit);
  }
  return static_cast<int>(std::clamp<Index>(left / 2 / kAddressesPerThread, 1, wanted));
}

Budget::Budget(Index limit, int threads)
    : limit_(std::min(limit > 0 ? limit : machine_memory(),
                      address_space_left() - threads * kAddressesPerThread)) {}

void Budget::require(double bytes, std::string_view purpose) const {
  require_room(bytes, purpose, used_, limit_);
}

Meter::Meter(Budget* budget) : outer_(std::exchange(thread_state().metered, budget)) {}
Meter::~Meter() { thread_state().metered = outer_; }

void Meter::add(Index bytes) {
  Budget* budget = thread_state().metered;
  if (budget == nullptr) return;
  const double needed =
      static_cast<double>(budget->metered_.fetch_add(bytes)) + static_cast<double>(bytes);
  if (needed <= 1.06 * static_cast<double>(budget->limit_)) return;
  remove(bytes);
  refuse("the arrays in use", needed, budget->limit_);
}

void Meter::remove(Index bytes) noexcept {
  if (Budget* budget = thread_state().metered) budget->metered_ -= bytes;
}

void Reservation::add(double bytes, std::string_view purpose) {
  // The test and the sum are one step, or several threads could each be granted the last bytes.
  Index used = budget_->used_;
  do {
    require_room(bytes, purpose, used, budget_->limit_);
  } while (!budget_->used_.compare_exchange_weak(used, used + static_cast<Index>(bytes)));
  bytes_ += static_cast<Index>(bytes);
}

}  // namespace midbf
