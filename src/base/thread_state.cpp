#include "base/thread_state.hpp"

#include <utility>

// By section 2.2.2 of the Itanium C++ ABI, this gives a struct whose first member is the thread's
// stack of caught exceptions. The end of a catch block frees the top one, whoever caught it.
// NOLINTNEXTLINE(clang-diagnostic-reserved-identifier)
extern "C" void** __cxa_get_globals() noexcept;

namespace midbf {
namespace {

ThreadState& own_thread_state() {
  thread_local ThreadState state;
  return state;
}

ThreadState& (*state_source)() = own_thread_state;

void* exchange_caught(void* exceptions) { return std::exchange(*__cxa_get_globals(), exceptions); }

void set_host_aside(void* own) { thread_state().host_exceptions = exchange_caught(own); }

void* bring_host_back() {
  return exchange_caught(std::exchange(thread_state().host_exceptions, nullptr));
}

}  // namespace

ThreadState& thread_state() { return state_source(); }

void share_thread_state(ThreadState& (*first)()) { state_source = first; }

InLibrary::InLibrary() { set_host_aside(nullptr); }
InLibrary::~InLibrary() { bring_host_back(); }

InHost::InHost()
    : metered_(std::exchange(thread_state().metered, nullptr)), exceptions_(bring_host_back()) {}

InHost::~InHost() {
  set_host_aside(exceptions_);
  thread_state().metered = metered_;
}

}  // namespace midbf
