#include "runtime.hpp"

#include "guard.hpp"
#include "linalg/blas.hpp"

namespace midbf::capi {

constinit const Runtime kRuntime{guard, thread_state, [](FunctionRef<void()> body) {
                                   const SerialBlas serial;
                                   body();
                                 }};

}  // namespace midbf::capi
