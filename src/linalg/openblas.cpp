#include "linalg/openblas.hpp"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <thread>

namespace midbf {
namespace {

// The pool has twice MAX_THREADS buffers, and at least 50. Half are spare, for those that a fork
// leaves taken. The build without threads does not lock its pool.
int turns_at_once() noexcept {
  if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) return 1;
  constexpr const char* kKey = "MAX_THREADS=";
  const char* found = std::strstr(openblas_get_config(), kKey);
  return std::max(found != nullptr ? std::atoi(found + std::strlen(kKey)) : 0, 25);
}

const int kTurnsAtOnce = turns_at_once();
std::atomic<int> turns_taken = 0;
[[maybe_unused]] const int kFreeTurnsInChild =
    pthread_atfork(nullptr, nullptr, [] { turns_taken = 0; });

}  // namespace

// Waiting is rare, so it polls: a lock could be left held by a fork, macOS has no unnamed
// semaphores, and GCC 12's std::counting_semaphore loses wake-ups.
BlasTurn::BlasTurn() {
  constexpr std::chrono::microseconds kPause(200);  // about one factorization of a small block
  for (int taken = turns_taken;; taken = turns_taken) {
    if (taken >= kTurnsAtOnce) {
      std::this_thread::sleep_for(kPause);
    } else if (turns_taken.compare_exchange_weak(taken, taken + 1)) {
      return;
    }
  }
}

BlasTurn::~BlasTurn() { --turns_taken; }

}  // namespace midbf
