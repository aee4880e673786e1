// What a call keeps in its thread, and the two borders between the host's code and the library's.
//
// A callback may yield to a coroutine that makes other calls on the same thread, so calls need not
// end in the reverse order of their starts. Nothing of a call may stay in the thread meanwhile.
#pragma once

namespace midbf {

class Budget;

struct ThreadState {
  Budget* metered = nullptr;
  void* host_exceptions = nullptr;  // those that the host was handling when it called
  // OpenMP's own state cannot be set aside, so this stays while a callback runs. See run_team.
  bool in_team = false;
};

ThreadState& thread_state();

// For a second copy of this code, as it loads: from now on it uses the first copy's state.
void share_thread_state(ThreadState& (*first)());

// Lives for one call from the host.
class InLibrary {
 public:
  InLibrary();
  InLibrary(const InLibrary&) = delete;
  InLibrary& operator=(const InLibrary&) = delete;
  ~InLibrary();
};

// Lives for one callback, and holds the call's meter and the exceptions that it is handling.
class InHost {
 public:
  InHost();
  InHost(const InHost&) = delete;
  InHost& operator=(const InHost&) = delete;
  ~InHost();

 private:
  Budget* metered_;
  void* exceptions_;
};

}  // namespace midbf
