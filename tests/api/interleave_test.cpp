// Inputs and outputs of one apply may lie in one array, as long as no two share an element.
#include <algorithm>

#include "expectations.hpp"

namespace client {
namespace {

// Small, so that every placement can be tried.
class Interleaving : public testing::Test {
 protected:
  static constexpr int64_t kRows = 3;
  static constexpr int64_t kColumns = 2;
  static constexpr int64_t kInputStart = 30;

  static Problem tiny() {
    Problem problem = problems::make("fio1d", 64);
    problem.x = problems::uniform(1, kRows, 0, 1, 1);
    problem.xi = problems::uniform(1, kColumns, -32, 32, 2);
    return problem;
  }

  // Returns whether the apply was accepted. It must then have written its results and no more.
  bool accepted(int64_t count, int64_t input_stride, int64_t output_start, int64_t output_stride) {
    Vector memory(100);
    for (size_t i = 0; i < memory.size(); ++i) memory[i] = std::polar(1.0, 1.0 * (i * i));
    std::vector<bool> is_input(memory.size());
    Vector expected = memory;
    for (int64_t v = 0; v < count; ++v) {
      std::fill_n(is_input.begin() + kInputStart + v * input_stride, kColumns, true);
    }
    bool shared = false;
    for (int64_t v = 0; v < count; ++v) {
      const std::span input(&memory[kInputStart + v * input_stride], kColumns);
      const Vector result = client::apply(k.get(), MIDBF_FORWARD, input);
      for (int64_t i = 0; i < kRows; ++i) {
        shared = shared || is_input[output_start + v * output_stride + i];
        expected[output_start + v * output_stride + i] = result[i];
      }
    }
    if (shared) expected = memory;

    const midbf_status status =
        midbf_factorization_apply(k.get(), MIDBF_FORWARD, count, &memory[kInputStart], input_stride,
                                  &memory[output_start], output_stride);
    EXPECT_EQ(status, shared ? MIDBF_ERROR_ARGUMENT : MIDBF_SUCCESS);
    EXPECT_TRUE(std::ranges::equal(memory, expected,
                                   [](Complex a, Complex b) { return std::abs(a - b) < 1e-12; }));
    return status == MIDBF_SUCCESS;
  }

  const Problem problem = tiny();
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-12));
};

TEST_F(Interleaving, EachResultMayFollowItsVector) {
  EXPECT_TRUE(accepted(4, kRows + kColumns, kInputStart + kColumns, kRows + kColumns));
}

TEST_F(Interleaving, OnlyASharedElementIsRefused) {
  for (const int64_t count : {1, 2, 4}) {
    for (int64_t input_stride = kColumns; input_stride < 9; ++input_stride) {
      for (int64_t output_stride = kRows; output_stride < 9; ++output_stride) {
        for (int64_t start = 0; start < 2 * kInputStart; ++start) {
          accepted(count, input_stride, start, output_stride);
          ASSERT_FALSE(HasFailure()) << count << " vectors " << input_stride << " apart, results "
                                     << output_stride << " apart from " << start;
        }
      }
    }
  }
}

}  // namespace
}  // namespace client
