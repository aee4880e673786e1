// This program's operator new, which the libraries use too, counts its calls and can fail.
#pragma once

#include <cstdint>

namespace client {

int64_t allocations();

// Makes one allocation fail, after `allowed` more have succeeded. A negative number calls it off.
void fail_allocation(int64_t allowed);

}  // namespace client
