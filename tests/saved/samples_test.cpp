// Files that an earlier build saved still load, and still mean the same.
#include "saved/samples.hpp"

#include "api/expectations.hpp"
#include "client/typed.hpp"

namespace client {
namespace {

class EachSample : public testing::TestWithParam<Sample> {
 protected:
  const Sample sample = GetParam();
  const Factorization k =
      make<midbf_factorization>(midbf_factorization_load, sample.path().c_str(), nullptr);
};

INSTANTIATE_TEST_SUITE_P(Saved, EachSample, testing::ValuesIn(kSamples),
                         testing::PrintToStringParamName());

TEST_P(EachSample, MatchesDirectSummation) {
  EXPECT_EQ(sample.bytes().at(8), sample.version);
  EXPECT_EQ(method(k), sample.method);
  EXPECT_EQ(check_of(k), sample.version == 1 ? MIDBF_CHECK_SAMPLED : MIDBF_CHECK_COMPLETE);
  EXPECT_EQ(statistic(k, MIDBF_STATISTIC_PRECISION_BITS), sample.tolerance > 1e-4 ? 32 : 64);
  EXPECT_EQ(is_butterfly(k), sample.method <= MIDBF_METHOD_PER_PAIR);
  expect_accurate(sample.problem(), k, sample.tolerance, 400);
}

TEST_P(EachSample, SavesToTheSameBytes) { EXPECT_TRUE(saved_bytes(k) == sample.bytes()); }

TEST_P(EachSample, BuiltAnewGivesTheSameBitsAfterLoading) {
  const Problem problem = sample.problem();
  const Options options = make_options(sample.tolerance, sample.method);
  // Shared bases need a recovery that does not happen on the flaw.
  check(midbf_options_set_seed(options.get(), 1));
  const Factorization built = factorize(sample.kernel(problem), options);
  const Attempt loaded = try_load(saved_bytes(built));
  ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
    const Vector f =
        problems::random_vector(operation == MIDBF_FORWARD ? sample.columns : sample.rows);
    EXPECT_EQ(apply(loaded.result.get(), operation, f), apply(built.get(), operation, f));
  }
  EXPECT_EQ(error_estimate(loaded.result), error_estimate(built));
  EXPECT_EQ(check_of(loaded.result), check_of(built));
  EXPECT_EQ(statistic(loaded.result, MIDBF_STATISTIC_BYTES),
            statistic(built, MIDBF_STATISTIC_BYTES));
  EXPECT_EQ(seconds(loaded.result, MIDBF_STAGE_BUILD), 0);
}

TEST(Saved, TilesMatchDirectSummationAndSaveToTheSameBytes) {
  const Attempt loaded = try_load(kTiledSample.bytes());
  ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
  expect_accurate(tiled_problem(), loaded.result, kTiledSample.tolerance, 400);
  EXPECT_TRUE(saved_bytes(loaded.result) == kTiledSample.bytes());
}

TEST(Saved, TheTypeAndTheGridComeBack) {
  const Attempt loaded = try_load(kTypedSample.bytes());
  ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
  expect_accurate(real_part_of(kTypedSample.problem()), loaded.result, kTypedSample.tolerance);
  midbf_type type = 0;
  int64_t axes = 0;
  std::array<int64_t, MIDBF_MAX_AXES> shape{};
  check(midbf_factorization_get_type(loaded.result.get(), &type));
  check(midbf_factorization_get_grid(loaded.result.get(), MIDBF_ROWS, &axes, shape.data()));
  EXPECT_EQ(type, MIDBF_TYPE_FLOAT);
  EXPECT_EQ(shape, (std::array<int64_t, MIDBF_MAX_AXES>{10, 12}));
  EXPECT_TRUE(saved_bytes(loaded.result) == kTypedSample.bytes());
}

TEST(Saved, EveryNamedProblemLoads) {
  for (const std::string_view name : problems::names()) {
    const int64_t n = name.starts_with("fourier3d")                         ? 5
                      : name.starts_with("radon2d") || name == "hyperbolic" ? 12
                                                                            : 160;
    const Problem problem = problems::make(name, n);
    const Factorization built =
        problem.phase ? factorize(phase_kernel(problem), make_options(1e-2, MIDBF_METHOD_SHARED))
                      : factorize(entry_kernel(problem), make_options(1e-2, MIDBF_METHOD_PER_PAIR));
    EXPECT_EQ(try_load(saved_bytes(built)).status, MIDBF_SUCCESS)
        << name << ": " << midbf_last_message();
  }
}

TEST(Saved, EmptyAndZeroKernelsLoad) {
  for (const auto& [rows, columns] : {std::pair{0, 0}, {0, 5}, {5, 0}, {90, 80}}) {
    Problem problem = Sample{"", 0, 0, rows, columns, 8}.problem();
    problem.amplitude = [](const double*, const double*) { return Complex(); };
    const Attempt loaded = try_load(saved_bytes(factorize(phase_kernel(problem), nullptr)));
    ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
    EXPECT_EQ(apply(loaded.result.get(), MIDBF_FORWARD, Vector(columns, 1.0)), Vector(rows));
  }
}

}  // namespace
}  // namespace client
