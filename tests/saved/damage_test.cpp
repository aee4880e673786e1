// Truncated, altered, foreign and newer data is refused with its cause.
#include <cstring>
#include <limits>

#include "api/expectations.hpp"
#include "fuzz/harness.hpp"
#include "saved/samples.hpp"

namespace client {
namespace {

testing::AssertionResult refused_as(const Bytes& bytes, const char* cause) {
  const Attempt attempt = try_load(bytes);
  if (attempt.status == MIDBF_ERROR_FORMAT && !attempt.result) return message_has(cause);
  return testing::AssertionFailure() << "the status is " << attempt.status;
}

class EachVersion : public testing::TestWithParam<Sample> {};
INSTANTIATE_TEST_SUITE_P(Damage, EachVersion, testing::Values(kSamples[10], kSamples.back()),
                         testing::PrintToStringParamName());

TEST_P(EachVersion, EveryTruncationIsNamed) {
  Bytes bytes = GetParam().bytes();
  ASSERT_FALSE(bytes.empty());
  while (!bytes.empty()) {
    bytes.pop_back();
    ASSERT_TRUE(refused_as(bytes, "truncated")) << bytes.size();
  }
}

TEST_P(EachVersion, EveryAlteredByteIsNamed) {
  constexpr std::size_t kHeaderBytes = 24;
  Bytes bytes = GetParam().bytes();
  ASSERT_GT(bytes.size(), kHeaderBytes);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] ^= 1U << (i % 8);
    ASSERT_TRUE(refused_as(bytes, i < kHeaderBytes ? "" : "altered")) << i;
    bytes[i] ^= 1U << (i % 8);
  }
  bytes.push_back(0);
  EXPECT_TRUE(refused_as(bytes, "altered"));
}

TEST(Damage, ForeignDataIsNamed) {
  EXPECT_TRUE(refused_as(Bytes(1000, 'a'), "not a saved factorization"));
  EXPECT_TRUE(refused_as(Bytes(3, 'a'), "not a saved factorization"));
}

TEST(Damage, ANewerVersionIsNamed) {
  Bytes bytes = kSamples.back().bytes();
  ++bytes.at(8);
  EXPECT_TRUE(refused_as(harness::sealed(bytes), "newer"));
}

// Floating-point numbers may hold anything, so only words that look like integers are changed.
TEST(Damage, ChangedCountsUnderAGoodChecksumAreRefusedOrHarmless) {
  constexpr int64_t kLargest = std::numeric_limits<int64_t>::max();
  int refused = 0;
  for (const Sample& sample :
       {kSamples[0], kSamples[3], kSamples[6], kSamples[9], kPatchedSample}) {
    const Bytes original = sample.bytes();
    for (std::size_t at = 0; at < original.size(); at += 8) {
      int64_t word = 0;
      std::memcpy(&word, &original[at], 8);
      if (word < 0 || word > 1 << 20 || (word == 0 && original.size() > 10000)) continue;
      for (const int64_t value : {word - 1, word + 1, int64_t{1} << 31, kLargest}) {
        Bytes bytes = original;
        std::memcpy(&bytes[at], &value, 8);
        refused += harness::load_and_apply(harness::sealed(bytes)) != MIDBF_SUCCESS;
      }
    }
  }
  EXPECT_GT(refused, 1000);
}

}  // namespace
}  // namespace client
