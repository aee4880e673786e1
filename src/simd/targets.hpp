// The instruction sets that the kernels are compiled for. The best one is chosen at run time.
#pragma once

#include <cstdint>
#include <vector>

namespace midbf::simd {

const char* instruction_set();

// For tests and benchmarks: the targets that this machine can run, and a process-wide switch to one
// of them. Target 0 restores the automatic choice.
std::vector<std::int64_t> available_targets();
void force_target(std::int64_t target);

}  // namespace midbf::simd
