#include "base/fork.hpp"

#include <omp.h>
#include <pthread.h>

#include <atomic>

#ifdef __linux__
#include <link.h>

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstring>
#endif

namespace midbf {
namespace {

#ifdef __linux__

bool object_holds(const dl_phdr_info& object, std::uintptr_t address) {
  for (int i = 0; i < object.dlpi_phnum; ++i) {
    const auto& segment = object.dlpi_phdr[i];
    const std::uintptr_t offset = address - object.dlpi_addr - segment.p_vaddr;
    if (segment.p_type == PT_LOAD && offset < segment.p_memsz) return true;
  }
  return false;
}

// Objects are listed in the order of their loading, and a dependency comes after what needs it.
bool openmp_was_loaded_first() {
  enum : int { kNeither, kThisLibrary, kOpenMp };
  const auto visit = [](dl_phdr_info* object, std::size_t /*size*/, void* /*data*/) -> int {
    if (object_holds(*object, reinterpret_cast<std::uintptr_t>(&object_holds))) return kThisLibrary;
    const auto openmp = reinterpret_cast<std::uintptr_t>(&omp_get_max_threads);
    return object_holds(*object, openmp) ? kOpenMp : kNeither;
  };
  return dl_iterate_phdr(visit, nullptr) == kOpenMp;
}

bool forked_without_exec() {
  constexpr unsigned kForkNoExec = 0x40;  // the kernel's PF_FORKNOEXEC
  std::FILE* file = std::fopen("/proc/self/stat", "re");
  if (file == nullptr) return false;
  std::array<char, 256> line{};
  const bool read = std::fread(line.data(), 1, line.size() - 1, file) > 0;
  std::fclose(file);
  // The flags are the seventh field after the program's name, which may hold any character.
  const char* rest = read ? std::strrchr(line.data(), ')') : nullptr;
  unsigned flags = 0;
  return rest != nullptr && std::sscanf(rest, ") %*c %*d %*d %*d %*d %*d %u", &flags) == 1 &&
         (flags & kForkNoExec) != 0;
}

// A child that loads OpenMP along with this library has lost nothing, and keeps its threads.
bool lost_before_loading() noexcept { return openmp_was_loaded_first() && forked_without_exec(); }

#else

// Elsewhere the usual runtime is LLVM's, which starts afresh in a child.
bool lost_before_loading() noexcept { return false; }

#endif

std::atomic<bool> threads_lost = lost_before_loading();
[[maybe_unused]] const int kForkHandler =
    pthread_atfork(nullptr, nullptr, [] { threads_lost = true; });

}  // namespace

bool threads_may_be_lost() { return threads_lost; }

}  // namespace midbf
