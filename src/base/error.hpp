// The one exception type. capi/ turns it into a status and a message.
#pragma once

#include <limits>
#include <sstream>
#include <stdexcept>
#include <string>

namespace midbf {

// Both enumerations have the values of their counterparts in midbf.h.
enum class Status : int {
  kSuccess,
  kArgument,
  kNotFinite,
  kCallback,
  kCancelled,
  kMemory,
  kTolerance,
  kRecovery,
  kIo,
  kFormat,
  kInternal,
  kOverspent,  // from Context::spend; the pipeline catches it, and no caller sees it
};

enum class Cause : int {
  kNone,
  kRounding,
  kNoise,
  kRankLimit,
  kMemoryLimit,
  kTooFewLines,
  kUndersampled,
  kNotLowRank,
  kNotConverged,
  kEdge,
};

// It passes between libmidbf and libmidbf_mpi. libc++ tells types apart by the addresses of their
// names, so there both libraries must export this one.
#ifdef _LIBCPP_VERSION
class [[gnu::visibility("default")]] Error;
#endif

class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message, Cause cause = Cause::kNone,
        double reached = std::numeric_limits<double>::quiet_NaN())
      : std::runtime_error(message), status_(status), cause_(cause), reached_(reached) {}

  Status status() const { return status_; }
  Cause cause() const { return cause_; }
  double reached() const { return reached_; }

 private:
  Status status_;
  Cause cause_;
  double reached_;
};

// The parts written one after the other, with three digits for real numbers.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  out.exceptions(std::ios::badbit);  // or a failed allocation would cut the text short
  out.imbue(std::locale::classic());
  out.precision(3);
  (out << ... << parts);
  return out.str();
}

template <class... Parts>
[[noreturn]] void fail(Status status, const Parts&... parts) {
  throw Error(status, text(parts...));
}

// Refuses a bad argument.
template <class... Parts>
void require(bool condition, const Parts&... parts) {
  if (!condition) fail(Status::kArgument, parts...);
}

}  // namespace midbf
