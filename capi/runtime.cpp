#include "runtime.hpp"

#include "guard.hpp"

namespace midbf::capi {

constinit const Runtime kRuntime{guard, thread_state};

}  // namespace midbf::capi
