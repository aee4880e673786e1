// Kernels that are cut into blocks. All have over 2^24 entries, since smaller ones are not cut.
#include <atomic>

#include "expectations.hpp"
#include "problems/irregular.hpp"

namespace client {
namespace {

constexpr int64_t kCutPoints = 4200;

int64_t blocks_of(const Factorization& k, midbf_block_type type) {
  int64_t count = 0;
  check(midbf_factorization_get_block_count_by_type(k.get(), type, &count));
  return count;
}

// The share of the matrix that blocks cover.
double covered_share(const Problem& problem, const Factorization& k) {
  int64_t count = 0;
  check(midbf_factorization_get_block_count(k.get(), &count));
  int64_t entries = 0;
  for (int64_t block = 0; block < count; ++block) {
    midbf_block_type type = MIDBF_BLOCK_TYPE_PATCH;
    int64_t rank = 0;
    int64_t rows = 0;
    int64_t columns = 0;
    check(midbf_factorization_get_block(k.get(), block, &type, &rank, &rows, &columns));
    entries += rows * columns;
  }
  return static_cast<double>(entries) / static_cast<double>(problem.x.size() * problem.xi.size());
}

void expect_lines_accurate(const Problem& problem, const Factorization& k, double tolerance) {
  expect_accurate(problem, k, tolerance, 64);
  for (const double place : {0.0, 0.013, 0.21, 0.37, 0.5, 0.86, 1.0}) {
    const auto at = [&](const problems::Cloud& points) {
      return std::llround(place * static_cast<double>(points.size() - 1));
    };
    EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, at(problem.xi)), 10 * tolerance) << place;
    EXPECT_LE(spike_error(problem, k, MIDBF_TRANSPOSE, at(problem.x)), 10 * tolerance) << place;
  }
}

TEST(Partition, StoresTheNearFieldOfASurfaceAndCompressesTheRest) {
  const Problem problem = problems::single_layer(kCutPoints);
  for (const double tolerance : {1e-3, 1e-9}) {
    const Factorization k = factorize(entry_kernel(problem), make_options(tolerance));
    expect_lines_accurate(problem, k, tolerance);
    EXPECT_GT(blocks_of(k, MIDBF_BLOCK_TYPE_DENSE), 100);
    EXPECT_GT(blocks_of(k, MIDBF_BLOCK_TYPE_LOW_RANK), 100);
    EXPECT_EQ(covered_share(problem, k), 1);
    EXPECT_LT(statistic(k, MIDBF_STATISTIC_BYTES),
              (tolerance > 1e-6 ? 2.5 : 8) * kCutPoints * kCutPoints);
  }
}

TEST(Partition, FollowsAnEdgeThatIsTooLargeToRead) {
  constexpr int64_t kPoints = 33000;
  for (const double beyond : {0.0, 0.9}) {
    Problem problem = problems::slanted_mute(kPoints);
    std::atomic<int64_t> reads = 0;
    problem.amplitude = [&, mute = problem.amplitude](const double* x, const double* xi) {
      reads.fetch_add(1, std::memory_order_relaxed);
      return mute(x, xi) == 0.0 ? Complex(beyond) : mute(x, xi);
    };
    const Factorization k = factorize(phase_kernel(problem), make_options(1e-5));
    EXPECT_LT(reads, kPoints * kPoints / 10);
    EXPECT_EQ(check_of(k), MIDBF_CHECK_SAMPLED);
    EXPECT_GT(blocks_of(k, MIDBF_BLOCK_TYPE_BUTTERFLY), 4);
    EXPECT_NEAR(covered_share(problem, k), beyond > 0 ? 1 : 0.84, 0.01);
    expect_lines_accurate(problem, k, 1e-5);
  }
}

TEST(Partition, GivesButterfliesToThePartsOfASingularPhase) {
  // Two segments that meet at a right angle, thousands of wavelengths long.
  constexpr int64_t kPoints = 12000;
  const Problem problem{problems::grid({{kPoints, 0.1, 3000}, {1}}),
                        problems::grid({{1}, {kPoints, 0.1, 3000}}),
                        [](const double* x, const double* xi) { return std::hypot(x[0], xi[1]); },
                        [](const double* x, const double* xi) -> Complex {
                          return 1 / std::sqrt(std::hypot(x[0], xi[1]));
                        }};
  const Factorization k = factorize(entry_kernel(problem), make_options(1e-6));
  expect_lines_accurate(problem, k, 1e-6);
  EXPECT_GT(blocks_of(k, MIDBF_BLOCK_TYPE_BUTTERFLY), 0);
  EXPECT_LT(statistic(k, MIDBF_STATISTIC_BYTES), kPoints * kPoints / 4);
}

TEST(Partition, LeavesOnePhaseAndTwoPhasesWhole) {
  for (const char* name : {"fio1d", "cosine"}) {
    const Problem problem = problems::make(name, 8192);
    const Factorization k = factorize(entry_kernel(problem), make_options(1e-2));
    int64_t count = 0;
    check(midbf_factorization_get_block_count(k.get(), &count));
    EXPECT_EQ(count, 1) << name;
  }
}

TEST(Partition, GivesTheSameBitsOnAnyThreadsInBatchesAndAfterLoading) {
  const Problem problem = problems::slanted_mute(9000);
  const auto build = [&](int64_t threads) {
    const Options options = make_options(1e-4);
    check(midbf_options_set_threads(options.get(), threads));
    return factorize(phase_kernel(problem), options);
  };
  const Factorization k = build(1);
  ASSERT_GT(blocks_of(k, MIDBF_BLOCK_TYPE_DENSE), 0);
  const Bytes bytes = saved_bytes(build(3));
  EXPECT_TRUE(bytes == saved_bytes(k));
  const Attempt loaded = try_load(bytes);
  ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
  const Vector f = problems::random_vector(3 * 9000);
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
    const Vector all = apply(loaded.result.get(), operation, f, 3);
    EXPECT_EQ(all, apply(k.get(), operation, f, 3));
    for (int64_t v = 0; v < 3; ++v) {
      const auto own = [&](const Vector& of) { return std::span(of).subspan(9000 * v, 9000); };
      EXPECT_LE(sampled_error(problem, static_cast<problems::Op>(operation), own(f), own(all), 16),
                1e-4);
    }
  }
}

TEST(Partition, KeepsToTheMemoryLimitAndCanBeCancelled) {
  const Problem problem = problems::single_layer(kCutPoints);
  const Options options = make_options(1e-6);
  check(midbf_options_set_memory_limit(options.get(), 30'000'000));
  EXPECT_EQ(try_factorize(entry_kernel(problem), options).status, MIDBF_ERROR_MEMORY);
  EXPECT_TRUE(message_has("the blocks would need"));

  check(midbf_options_set_memory_limit(options.get(), 0));
  const auto stop = [](void*, const midbf_progress* progress) -> int {
    double forecast = 0;
    midbf_progress_get_forecast(progress, &forecast);
    return forecast > 0 ? MIDBF_CALLBACK_OK + 1 : MIDBF_CALLBACK_OK;
  };
  check(midbf_options_set_monitor(options.get(), stop, nullptr));
  EXPECT_EQ(try_factorize(entry_kernel(problem), options).status, MIDBF_ERROR_CANCELLED);
}

}  // namespace
}  // namespace client
