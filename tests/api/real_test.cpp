// Real kernels that are given by their entries get real bases and a real middle.
#include <cmath>

#include "expectations.hpp"

namespace client {
namespace {

// The same kernel times a constant that is not real.
Problem turned(Problem problem) {
  problem.amplitude = [real = problem.amplitude](const double* x, const double* xi) {
    return Complex(0.6, 0.8) * real(x, xi);
  };
  return problem;
}

double bytes_in(const Factorization& k) {
  return static_cast<double>(statistic(k, MIDBF_STATISTIC_BYTES));
}

TEST(RealEntries, TakeAboutHalfTheMemory) {
  const Problem real = problems::make("hankel", 1024);
  const Problem other = turned(real);
  for (const midbf_method asked : {MIDBF_METHOD_PER_PAIR, MIDBF_METHOD_DENSE}) {
    const Factorization k = factorize(entry_kernel(real), make_options(1e-6, asked));
    EXPECT_EQ(is_butterfly(k), asked == MIDBF_METHOD_PER_PAIR);
    expect_accurate(real, k, 1e-6);
    EXPECT_LT(bytes_in(k),
              0.6 * bytes_in(factorize(entry_kernel(other), make_options(1e-6, asked))));
  }
}

TEST(RealEntries, ServeEveryOperationBatchAndPrecision) {
  Problem problem = problems::make("cosine", 1000);
  problem.x = problems::uniform(1, 1300, 0, 1, 7);
  for (const double tolerance : {1e-3, 1e-6, 1e-10}) {
    const Factorization k =
        factorize(entry_kernel(problem), make_options(tolerance, MIDBF_METHOD_PER_PAIR));
    ASSERT_TRUE(is_butterfly(k));
    for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
      const int64_t in = operation == MIDBF_FORWARD ? 1000 : 1300;
      const int64_t out = 2300 - in;
      for (const int64_t count : {1, 2, 5}) {
        const Vector f = problems::random_vector(in * count, count);
        const Vector g = apply(k.get(), operation, f, count);
        for (int64_t v = 0; v < count; ++v) {
          EXPECT_LE(sampled_error(problem, static_cast<problems::Op>(operation),
                                  std::span(f).subspan(v * in, in),
                                  std::span(g).subspan(v * out, out), 64),
                    tolerance)
              << operation << ", vector " << v << " of " << count;
        }
      }
    }
  }
}

TEST(RealEntries, InThePlane) {
  const Problem problem{problems::uniform(2, 1200, 0, 1, 1), problems::uniform(2, 1000, 0, 3, 2),
                        nullptr, [](const double* x, const double* xi) {
                          return Complex(std::cos(6 * (x[0] * xi[0] + x[1] * xi[1])));
                        }};
  const Factorization k =
      factorize(entry_kernel(problem), make_options(1e-4, MIDBF_METHOD_PER_PAIR));
  EXPECT_TRUE(is_butterfly(k));
  expect_accurate(problem, k, 1e-4);
}

// The bases read the corners, and the dense matrix everything. Elsewhere the check must find it.
TEST(RealEntries, ALateComplexEntryIsKept) {
  constexpr int64_t kSize = 1024;
  const Problem real = problems::make("cosine", kSize);
  for (const midbf_method asked : {MIDBF_METHOD_PER_PAIR, MIDBF_METHOD_DENSE}) {
    for (const auto& [row, column] :
         {std::pair<int64_t, int64_t>{0, 0}, {kSize - 1, 333}, {417, 702}}) {
      SCOPED_TRACE(testing::Message() << asked << " at " << row << ", " << column);
      Problem problem = real;
      problem.amplitude = [&, x0 = real.x[row][0], k0 = real.xi[column][0]](const double* x,
                                                                            const double* k) {
        return real.amplitude(x, k) + Complex(0, x[0] == x0 && k[0] == k0 ? 1 : 0);
      };
      const Factorization built = factorize(entry_kernel(problem), make_options(1e-6, asked));
      const Factorization k = try_load(saved_bytes(built)).result;
      ASSERT_TRUE(k);
      EXPECT_LT(spike_error(problem, k, MIDBF_FORWARD, column), 1e-5);
      EXPECT_LT(spike_error(problem, k, MIDBF_ADJOINT, row), 1e-5);
      expect_accurate(problem, k, 1e-6);
    }
  }
}

}  // namespace
}  // namespace client
