// Huge pages, which take few faults to touch and few address translations to read.
#pragma once

#include <cstddef>

namespace midbf {

// Asks for them within the range, where the system has them. It cannot fail.
void prefer_huge_pages(void* data, std::size_t bytes);

}  // namespace midbf
