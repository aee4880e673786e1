#include "linalg/openblas.hpp"

#include <semaphore.h>

#include <cstdlib>
#include <cstring>

#include "base/threads.hpp"

namespace midbf {
namespace {

// The pool has twice MAX_THREADS buffers, and at least 50. Half are left to OpenBLAS's own threads.
unsigned turns_at_once() {
  constexpr const char* kKey = "MAX_THREADS=";
  const char* found = std::strstr(openblas_get_config(), kKey);
  return std::max(found != nullptr ? std::atoi(found + std::strlen(kKey)) : 0, 25);
}

// Made when the library loads. A semaphore, unlike a mutex, is not left locked by a fork.
struct Turns {
  Turns() noexcept { sem_init(&free, 0, turns_at_once()); }
  sem_t free{};
} turns;

}  // namespace

BlasTurn::BlasTurn() {
  while (sem_wait(&turns.free) != 0) {  // a signal interrupted it
  }
  if (openblas_get_parallel() == OPENBLAS_OPENMP) host_threads_ = exchange_default_threads(1);
}

BlasTurn::~BlasTurn() {
  if (host_threads_ > 0) exchange_default_threads(host_threads_);
  sem_post(&turns.free);
}

}  // namespace midbf
