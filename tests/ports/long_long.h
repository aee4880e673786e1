// Included before every source, to give glibc the 64-bit types of macOS. There they are long long,
// and so differ from ptrdiff_t and size_t.
#pragma once

// NOLINTBEGIN
#define _BITS_STDINT_INTN_H 1
#define _BITS_STDINT_UINTN_H 1
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned uint32_t;
typedef unsigned long long uint64_t;

#ifdef __cplusplus
// The installed Highway knows this function by the name that it has with long.
namespace hwy {
void SetSupportedTargetsForTest(int64_t targets) __asm__("_ZN3hwy26SetSupportedTargetsForTestEl");
}
#endif
// NOLINTEND
