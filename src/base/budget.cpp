#include "base/budget.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>

#include "base/error.hpp"

namespace midbf {
namespace {

constexpr Index kUnlimited = std::numeric_limits<Index>::max();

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

Index cgroup_limit() {
  Index tightest = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.rfind(':') + 1);
    if (line.starts_with("0::")) {
      tightest = std::min(tightest, group_limit("/sys/fs/cgroup", group, "/memory.max"));
    } else if (line.find(":memory:") != std::string::npos) {
      tightest =
          std::min(tightest, group_limit("/sys/fs/cgroup/memory", group, "/memory.limit_in_bytes"));
    }
  }
  return tightest;
}

Index address_space_left() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur >= kUnlimited) return kUnlimited;
  Index pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return std::max<Index>(1, static_cast<Index>(limit.rlim_cur) - pages * sysconf(_SC_PAGESIZE));
}

}  // namespace

Index machine_memory() {
  const Index physical = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  // A fifth is left for the host program and for what the budget does not count.
  return std::max<Index>(1, std::min({physical, cgroup_limit(), address_space_left()}) / 5 * 4);
}

void Budget::require(double bytes, std::string_view purpose) const {
  if (bytes <= static_cast<double>(available())) return;
  const double needed = bytes + static_cast<double>(used_);
  const std::string exact = needed < 0x1p62 ? text(std::llround(needed)) : text(needed);
  throw Error(Status::kMemory,
              text(purpose, " would need ", exact, " bytes (", needed / 1e9,
                   " GB), above the memory limit of ", limit_,
                   " bytes; raise the limit, loosen the tolerance or use fewer points"),
              Cause::kMemoryLimit);
}

void Reservation::add(double bytes, std::string_view purpose) {
  budget_->require(bytes, purpose);
  budget_->used_ += static_cast<Index>(bytes);
  bytes_ += static_cast<Index>(bytes);
}

}  // namespace midbf
