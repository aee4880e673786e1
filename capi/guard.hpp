// The one place where exceptions become statuses, and the argument checks that all calls share.
#pragma once

#include <midbf.h>

#include "base/error.hpp"
#include "base/function_ref.hpp"
#include "base/thread_state.hpp"
#include "base/types.hpp"

namespace midbf::capi {

// Runs `body`. If it throws, records the failure for this thread under the name `function`.
midbf_status guard(const char* function, FunctionRef<void()> body) noexcept;

// Every callback is called through this, so that it may yield or call the library.
template <class Callback, class... Arguments>
int call_host(Callback callback, Arguments... arguments) {
  const InHost border;
  return callback(arguments...);
}

// What a pointer argument points to.
template <class T>
T& given(T* pointer, const char* name) {
  require(pointer != nullptr, "`", name, "` is NULL");
  return *pointer;
}

// The place for a new handle, which stays NULL unless the call gets as far as making it.
template <class T>
T*& cleared(T** handle, const char* name) {
  return given(handle, name) = nullptr;
}

inline Index in_range(Index value, Index low, Index high, const char* name) {
  require(value >= low && value <= high, "`", name, "` is ", value, "; it must be from ", low,
          " to ", high);
  return value;
}

inline void require_equal(Index value, Index expected, const char* name) {
  require(value == expected, "`", name, "` is ", value, ", but must be ", expected);
}

// An array of `count` elements. An empty one may be NULL.
template <class T>
std::span<T> array(T* data, Index count, const char* name) {
  require(data != nullptr || count == 0, "`", name, "` is NULL");
  return {data, static_cast<std::size_t>(count)};
}

inline Side side_of(midbf_side side) {
  return static_cast<Side>(in_range(side, MIDBF_ROWS, MIDBF_COLUMNS, "side"));
}

inline Operation operation_of(midbf_operation operation) {
  return static_cast<Operation>(in_range(operation, MIDBF_FORWARD, MIDBF_ADJOINT, "operation"));
}

}  // namespace midbf::capi
