#include "host.hpp"

#include <string_view>

#include "handles.hpp"

namespace midbf::capi {
namespace {

bool is_same_version() { return std::string_view(midbf_version()) == MIDBF_VERSION_TEXT; }

const Runtime* find_runtime() noexcept {
  midbf_options* options = nullptr;
  if (midbf_options_create(&options) != MIDBF_SUCCESS) return nullptr;
  const Runtime* runtime = options->runtime;
  midbf_options_destroy(options);
  if (is_same_version()) share_thread_state(runtime->thread_state);
  return runtime;
}

// Found when the library loads: a collective call could not tell the other ranks of a failure here.
const Runtime* const kHost = find_runtime();

}  // namespace

midbf_status guard(const char* function, FunctionRef<void()> body) noexcept {
  return kHost != nullptr ? kHost->guard(function, body) : MIDBF_ERROR_MEMORY;
}

void with_serial_blas(FunctionRef<void()> body) { kHost->with_serial_blas(body); }

void require_same_version() {
  if (is_same_version()) return;
  fail(Status::kInternal, "libmidbf_mpi " MIDBF_VERSION_TEXT " was loaded with libmidbf ",
       midbf_version(), "; install the same version of both");
}

}  // namespace midbf::capi
