// Watches this program's allocations, the library's among them, and makes chosen ones fail.
#pragma once

#include <cstdint>
#include <vector>

// AddressSanitizer needs malloc and the address space for itself. Then only operator new is seen.
#if defined(__SANITIZE_ADDRESS__)
#define MIDBF_SANITIZED 1
#elif defined(__has_feature)
#define MIDBF_SANITIZED __has_feature(address_sanitizer)
#else
#define MIDBF_SANITIZED 0
#endif

namespace heap {

int64_t allocations();
int64_t live_bytes();

// The most that was live since construction, above what was live then. One may exist at a time.
class Peak {
 public:
  Peak();
  int64_t bytes() const;

 private:
  int64_t start_;
};

// A C++ allocation fails by throwing, and one of C by returning NULL.
enum class Source { kNew, kMalloc };

// While it lives, it numbers this thread's allocations from 0, and fails number `failing`.
class Fault {
 public:
  Fault(Source source, int64_t failing);
  Fault(const Fault&) = delete;
  Fault& operator=(const Fault&) = delete;
  ~Fault();

  bool happened() const { return seen_ > failing_; }
  // Notes where each allocation comes from, as far as the capacity of `sites` goes. The caller's
  // address and the depth of the stack together tell call paths apart.
  void trace(std::vector<std::uintptr_t>& sites) { sites_ = &sites; }

  static bool strikes(Source source, const void* caller);

 private:
  Source source_;
  int64_t failing_;
  int64_t seen_ = 0;
  std::vector<std::uintptr_t>* sites_ = nullptr;
};

}  // namespace heap
