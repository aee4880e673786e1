// The named problems, end to end, at sizes where the butterfly runs.
#include "expectations.hpp"

namespace client {
namespace {

struct Case {
  const char* name;
  int64_t n;
  double tolerance;
};

void PrintTo(const Case& c, std::ostream* out) { *out << c.name << ' ' << c.n; }

class Named : public testing::TestWithParam<Case> {
 protected:
  void expect_fast_and_accurate(const Kernel& kernel, midbf_method expected,
                                midbf_method asked = MIDBF_METHOD_AUTO) {
    const Factorization k = factorize(kernel, make_options(GetParam().tolerance, asked));
    EXPECT_EQ(method(k), expected);
    EXPECT_TRUE(is_butterfly(k));
    expect_accurate(problem, k, GetParam().tolerance);
  }

  const Problem problem = problems::make(GetParam().name, GetParam().n);
};

class OnePhase : public Named {};
class NoSinglePhase : public Named {};

std::string name_of(const testing::TestParamInfo<Case>& info) {
  return identifier(info.param.name);
}

INSTANTIATE_TEST_SUITE_P(Problems, OnePhase,
                         testing::Values(Case{"radon2d", 96, 1e-6}, Case{"radon2d-unit", 64, 1e-9},
                                         Case{"radon2d-scattered", 80, 1e-4},
                                         Case{"fio1d", 4096, 1e-9}, Case{"fourier3d", 24, 1e-2},
                                         Case{"helmholtz", 5120, 1e-6},
                                         Case{"hyperbolic", 64, 1e-6}),
                         name_of);

TEST_P(OnePhase, FromThePhase) {
  expect_fast_and_accurate(phase_kernel(problem), MIDBF_METHOD_SHARED);
}

TEST_P(OnePhase, FromEntries) {
  expect_fast_and_accurate(entry_kernel(problem), MIDBF_METHOD_SHARED);
}

TEST_P(OnePhase, FromMatvecs) {
  // The black box answers the dense vectors of the final check by a far tighter direct sum.
  const Factorization exact = factorize(
      phase_kernel(problem), make_options(GetParam().tolerance / 100, MIDBF_METHOD_DIRECT));
  BlackBox box{problem, exact.get()};
  expect_fast_and_accurate(matvec_kernel(box), MIDBF_METHOD_SHARED);
}

INSTANTIATE_TEST_SUITE_P(Problems, NoSinglePhase,
                         testing::Values(Case{"cosine", 4200, 1e-9}, Case{"hankel", 4200, 1e-6},
                                         Case{"legendre", 2048, 1e-6},
                                         Case{"sphere-halves", 2560, 1e-5}),
                         name_of);

TEST_P(NoSinglePhase, GetsPerPairBases) {
  // Up to 2^24 entries, they would take too long beside the dense matrix to be the default.
  expect_fast_and_accurate(entry_kernel(problem), MIDBF_METHOD_PER_PAIR,
                           GetParam().n > 4096 ? MIDBF_METHOD_AUTO : MIDBF_METHOD_PER_PAIR);
}

}  // namespace
}  // namespace client
