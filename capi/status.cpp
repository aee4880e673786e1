// Versions, and each thread's last failure.
#include <array>
#include <cstdio>
#include <limits>
#include <new>
#include <stdexcept>

#include "base/options.hpp"
#include "guard.hpp"
#include "simd/targets.hpp"

namespace midbf::capi {
namespace {

static_assert(static_cast<int>(Status::kInternal) == MIDBF_ERROR_INTERNAL);
static_assert(static_cast<int>(Cause::kEdge) == MIDBF_CAUSE_EDGE);
static_assert(static_cast<int>(Check::kSampled) == MIDBF_CHECK_SAMPLED);
static_assert(static_cast<int>(Stage::kCheck) == MIDBF_STAGE_CHECK);
static_assert(static_cast<int>(Method::kDense) == MIDBF_METHOD_DENSE);
static_assert(static_cast<int>(Operation::kAdjoint) == MIDBF_ADJOINT);

constexpr double kNotMeasured = std::numeric_limits<double>::quiet_NaN();

// Of fixed size, so that recording a failed allocation does not need another.
struct Failure {
  std::array<char, 1024> message{};
  Cause cause = Cause::kNone;
  double reached = kNotMeasured;
};

thread_local Failure last_failure;

midbf_status record(const char* function, Status status, const char* message,
                    Cause cause = Cause::kNone, double reached = kNotMeasured) {
  std::snprintf(last_failure.message.data(), last_failure.message.size(), "%s: %s", function,
                message);
  last_failure.cause = cause;
  last_failure.reached = reached;
  return static_cast<midbf_status>(status);
}

}  // namespace

midbf_status guard(const char* function, FunctionRef<void()> body) noexcept {
  constexpr const char* kOutOfMemory =
      "out of memory: an allocation failed; free some memory, or set a memory limit so that a "
      "leaner layout is chosen";
  const InLibrary border;
  try {
    body();
    return MIDBF_SUCCESS;
  } catch (const Error& error) {
    return record(function, error.status(), error.what(), error.cause(), error.reached());
  } catch (const std::bad_alloc&) {
    return record(function, Status::kMemory, kOutOfMemory);
  } catch (const std::length_error&) {
    return record(function, Status::kMemory, kOutOfMemory);
  } catch (const std::exception& error) {
    return record(function, Status::kInternal, error.what());
  } catch (...) {
    return record(function, Status::kInternal, "an unknown exception; callbacks must not throw");
  }
}

}  // namespace midbf::capi

using midbf::capi::last_failure;

const char* midbf_version() { return MIDBF_VERSION_TEXT; }
const char* midbf_instruction_set() { return midbf::simd::instruction_set(); }
const char* midbf_last_message() { return last_failure.message.data(); }
midbf_cause midbf_last_cause() { return static_cast<midbf_cause>(last_failure.cause); }
double midbf_last_error_reached() { return last_failure.reached; }
