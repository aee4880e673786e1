#include "safety/heap.hpp"

#include <malloc.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <new>

namespace heap {
namespace {

std::atomic<int64_t> count = 0;
std::atomic<int64_t> live = 0;
std::atomic<int64_t> highest = 0;
thread_local Fault* fault = nullptr;

void* gained(void* block) {
  ++count;
  const int64_t now = live += static_cast<int64_t>(malloc_usable_size(block));
  for (int64_t before = highest; before < now && !highest.compare_exchange_weak(before, now);) {
  }
  return block;
}

void* lost(void* block) {
  live -= static_cast<int64_t>(malloc_usable_size(block));
  return block;
}

}  // namespace

int64_t allocations() { return count; }
int64_t live_bytes() { return live; }

Peak::Peak() : start_(highest = live.load()) {}
int64_t Peak::bytes() const { return highest - start_; }

Fault::Fault(Source source, int64_t failing) : source_(source), failing_(failing) { fault = this; }
Fault::~Fault() { fault = nullptr; }

bool Fault::strikes(Source source, const void* caller) {
  if (fault == nullptr || fault->source_ != source) return false;
  if (auto* sites = fault->sites_; sites != nullptr && sites->size() < sites->capacity()) {
    const auto depth = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    sites->push_back(reinterpret_cast<std::uintptr_t>(caller) ^ (depth << 32U));
  }
  return fault->seen_++ == fault->failing_;
}

}  // namespace heap

#pragma GCC visibility push(default)

#if !MIDBF_SANITIZED
// glibc lets a program replace its allocator, and offers the original under these names.
extern "C" {
// NOLINTBEGIN(clang-diagnostic-reserved-identifier)
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);
// NOLINTEND(clang-diagnostic-reserved-identifier)

void* malloc(size_t size) noexcept {
  if (heap::Fault::strikes(heap::Source::kMalloc, __builtin_return_address(0))) return nullptr;
  return heap::gained(__libc_malloc(size));
}
void* calloc(size_t count, size_t size) noexcept {
  return heap::gained(__libc_calloc(count, size));
}
void* realloc(void* block, size_t size) noexcept {
  return heap::gained(__libc_realloc(heap::lost(block), size));
}
void* memalign(size_t alignment, size_t size) noexcept {
  return heap::gained(__libc_memalign(alignment, size));
}
void* aligned_alloc(size_t alignment, size_t size) noexcept { return memalign(alignment, size); }
int posix_memalign(void** block, size_t alignment, size_t size) noexcept {
  *block = memalign(alignment, size);
  return *block != nullptr ? 0 : ENOMEM;
}
void free(void* block) noexcept { __libc_free(heap::lost(block)); }
}
#endif

namespace {

void* allocate(std::size_t size, std::align_val_t alignment, const void* caller) noexcept {
  if (heap::Fault::strikes(heap::Source::kNew, caller)) return nullptr;
  void* block = memalign(static_cast<std::size_t>(alignment), size);
  return MIDBF_SANITIZED ? heap::gained(block) : block;
}

void* or_throw(void* block) { return block != nullptr ? block : throw std::bad_alloc(); }

// Out of line, or GCC sees free take what operator new gave.
[[gnu::noinline]] void release(void* block) { free(MIDBF_SANITIZED ? heap::lost(block) : block); }

constexpr std::align_val_t kUsual{__STDCPP_DEFAULT_NEW_ALIGNMENT__};

}  // namespace

void* operator new(std::size_t size) {
  return or_throw(allocate(size, kUsual, __builtin_return_address(0)));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return or_throw(allocate(size, alignment, __builtin_return_address(0)));
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return allocate(size, kUsual, __builtin_return_address(0));
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(block);
}

#pragma GCC visibility pop
