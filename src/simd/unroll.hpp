// Before a loop of constant length over vectors, which must be unrolled for them to stay in
// registers. With a sanitizer's checks in each copy, the compiler would take minutes.
#pragma once

#ifdef MIDBF_SANITIZED
#define MIDBF_UNROLL
#else
#define MIDBF_UNROLL _Pragma("GCC unroll 24")
#endif
