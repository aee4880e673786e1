// Valid files on which the fuzzer found undefined behaviour in the apply.
#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <string>

#include "fuzz/harness.hpp"

TEST(FuzzerFindings, LoadAndApply) {
  for (const char* name : {"phase-rank-0.bin", "empty-fronts.bin"}) {
    std::ifstream file(std::string(MIDBF_SAMPLES "/findings/") + name, std::ios::binary);
    const harness::Bytes bytes(std::istreambuf_iterator<char>(file), {});
    EXPECT_EQ(harness::load_and_apply(harness::sealed(bytes)), MIDBF_SUCCESS) << name;
  }
}
