// What every kind of factorization does with vectors.
#include <cmath>
#include <numeric>

#include "expectations.hpp"

namespace client {
namespace {

struct Kind {
  const char* name;
  midbf_method method;
  double tolerance;
};

void PrintTo(const Kind& kind, std::ostream* out) { *out << kind.name; }

// Not square, with a complex amplitude that is not separable.
Problem oblong() {
  Problem problem = problems::make("fio1d", 1024);
  problem.x = problems::uniform(1, 1531, 0, 1, 7);
  problem.amplitude = [](const double* x, const double* xi) {
    return 1.0 / Complex(2 + x[0], xi[0] / 1000);
  };
  return problem;
}

Complex dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Complex{}, std::plus(),
                            [](Complex x, Complex y) { return std::conj(x) * y; });
}

class EachKind : public testing::TestWithParam<Kind> {
 protected:
  double rounding() const {
    return statistic(k, MIDBF_STATISTIC_PRECISION_BITS) == 32 ? 2e-6 : 1e-13;
  }

  const Problem problem = oblong();
  const int64_t m = problem.x.size();
  const int64_t n = problem.xi.size();
  const Factorization k =
      factorize(phase_kernel(problem), make_options(GetParam().tolerance, GetParam().method));
};

INSTANTIATE_TEST_SUITE_P(Apply, EachKind,
                         testing::Values(Kind{"shared_single", MIDBF_METHOD_SHARED, 1e-3},
                                         Kind{"shared_mixed", MIDBF_METHOD_SHARED, 1e-6},
                                         Kind{"shared_double", MIDBF_METHOD_SHARED, 1e-10},
                                         Kind{"per_pair_single", MIDBF_METHOD_PER_PAIR, 1e-3},
                                         Kind{"per_pair_mixed", MIDBF_METHOD_PER_PAIR, 1e-6},
                                         Kind{"per_pair_double", MIDBF_METHOD_PER_PAIR, 1e-10},
                                         Kind{"direct_single", MIDBF_METHOD_DIRECT, 1e-3},
                                         Kind{"direct_double", MIDBF_METHOD_DIRECT, 1e-10},
                                         Kind{"dense_single", MIDBF_METHOD_DENSE, 1e-3},
                                         Kind{"dense_double", MIDBF_METHOD_DENSE, 1e-10}),
                         [](const auto& info) { return info.param.name; });

TEST_P(EachKind, MatchesDirectSummation) {
  EXPECT_EQ(method(k), GetParam().method);
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
    EXPECT_LE(true_error(problem, k, operation), GetParam().tolerance);
  }
}

TEST_P(EachKind, HasAnAdjointThatIsExactToRounding) {
  const Vector f = problems::random_vector(n, 1);
  const Vector g = problems::random_vector(m, 2);
  const Vector kf = apply(k.get(), MIDBF_FORWARD, f);
  // For independent random vectors, this is the size of either product.
  const double size = std::sqrt(std::abs(dot(kf, kf)));
  EXPECT_LT(std::abs(dot(kf, g) - dot(f, apply(k.get(), MIDBF_ADJOINT, g))), rounding() * size);
}

TEST_P(EachKind, TreatsStridedBatchesAsSingleVectors) {
  constexpr int64_t kCount = 7;
  const Workspace workspace = make<midbf_workspace>(midbf_workspace_create, k.get(), 3, 0);
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_ADJOINT}) {
    const int64_t in = operation == MIDBF_FORWARD ? n : m;
    const int64_t out = m + n - in;
    const Vector input = problems::random_vector(kCount * (in + 5));
    Vector output(kCount * (out + 2), 42);
    check(midbf_workspace_apply(workspace.get(), operation, kCount, input.data(), in + 5,
                                output.data(), out + 2));
    for (int64_t v = 0; v < kCount; ++v) {
      const Vector alone = apply(k.get(), operation, std::span(input).subspan(v * (in + 5), in));
      EXPECT_LT(problems::relative_error(std::span(output).subspan(v * (out + 2), out), alone),
                rounding());
      EXPECT_EQ(output[v * (out + 2) + out], Complex(42));
    }
  }
}

TEST_P(EachKind, IsLinearOverTheWholeRangeOfDoubles) {
  const Vector f = problems::random_vector(n);
  const Vector g = apply(k.get(), MIDBF_FORWARD, f);
  for (const double scale : {1e-200, 1e200}) {
    Vector scaled = f;
    for (Complex& value : scaled) value *= scale;
    scaled = apply(k.get(), MIDBF_FORWARD, scaled);
    for (Complex& value : scaled) value /= scale;
    EXPECT_LT(problems::relative_error(scaled, g), rounding());
  }
}

TEST(Separable, HasAPhaseOfRankZero) {
  Problem problem = problems::make("fio1d", 300);
  problem.phase = [](const double* x, const double* xi) { return 5 * x[0] + xi[0] / 7; };
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-9, MIDBF_METHOD_DIRECT));
  EXPECT_EQ(statistic(k, MIDBF_STATISTIC_PHASE_RANK), 0);
  expect_accurate(problem, k, 1e-9);
}

TEST(Precision, DoubleCanBeDemanded) {
  const Problem problem = problems::make("fio1d", 2048);
  const Options options = make_options(1e-3);
  EXPECT_EQ(statistic(factorize(phase_kernel(problem), options), MIDBF_STATISTIC_PRECISION_BITS),
            32);
  check(midbf_options_set_precision(options.get(), MIDBF_PRECISION_DOUBLE));
  EXPECT_EQ(statistic(factorize(phase_kernel(problem), options), MIDBF_STATISTIC_PRECISION_BITS),
            64);
}

TEST(Precision, SmoothLeavesAreRoundedToSingleBelowItsEpsilon) {
  constexpr double kTolerance = 8e-8;
  const Problem problem = problems::make("sphere-quarters", 10240);
  const Options options = make_options(kTolerance);
  const Factorization k = factorize(phase_kernel(problem), options);
  expect_accurate(problem, k, kTolerance);
  EXPECT_LT(spike_error(problem, k, MIDBF_FORWARD, 0), 10 * kTolerance);
  check(midbf_options_set_precision(options.get(), MIDBF_PRECISION_DOUBLE));
  EXPECT_LT(statistic(k, MIDBF_STATISTIC_BYTES),
            0.85 * statistic(factorize(phase_kernel(problem), options), MIDBF_STATISTIC_BYTES));

  const Vector f = problems::random_vector(2 * problem.xi.size());
  const Vector g = apply(k.get(), MIDBF_FORWARD, f, 2);
  EXPECT_LT(std::abs(dot(g, g) / dot(apply(k.get(), MIDBF_ADJOINT, g, 2), f) - 1.0), 1e-13);
  EXPECT_EQ(apply(try_load(saved_bytes(k)).result.get(), MIDBF_FORWARD, f, 2), g);
}

TEST(Batch, TheOptionTradesGemmsForEntries) {
  const Problem problem = problems::make("radon2d", 64);
  const Options options = make_options(1e-4);
  const Factorization usual = factorize(phase_kernel(problem), options);
  check(midbf_options_set_batch(options.get(), 16));
  const Factorization tuned = factorize(phase_kernel(problem), options);
  EXPECT_LT(statistic(tuned, MIDBF_STATISTIC_GEMM_FLOPS),
            statistic(usual, MIDBF_STATISTIC_GEMM_FLOPS));
  EXPECT_GT(statistic(tuned, MIDBF_STATISTIC_ENTRIES), statistic(usual, MIDBF_STATISTIC_ENTRIES));
  EXPECT_LT(true_error(problem, tuned), 1e-4);
}

}  // namespace
}  // namespace client
