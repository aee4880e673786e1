// The way from this library into libmidbf.so, whose messages it shares. It also defines guard() for
// this library.
#pragma once

#include "guard.hpp"

namespace midbf::capi {

// The insides of handles are the same only within one version.
void require_same_version();

}  // namespace midbf::capi
