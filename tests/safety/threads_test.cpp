// The host's threads, thread settings and forks.
#include <cblas.h>
#include <omp.h>

#include <array>
#include <atomic>
#include <barrier>
#include <thread>

#include "safety/host.hpp"

namespace client {
namespace {

std::array<int, 5> thread_settings() {
  return {omp_get_max_threads(), omp_get_dynamic(), omp_get_max_active_levels(),
          omp_get_thread_limit(), openblas_get_num_threads()};
}

// Everything that a build and its applies give, for comparing bits.
std::pair<Bytes, Vector> fingerprint(const Factorization& k, const Problem& problem) {
  const Vector f = problems::random_vector(3 * problem.xi.size());
  const Vector g = apply(k.get(), MIDBF_FORWARD, f, 3);
  return {saved_bytes(k), apply(k.get(), MIDBF_ADJOINT, g, 3)};
}

TEST(Threads, TheHostsSettingsAreAfterwardsAsBefore) {
  openblas_set_num_threads(3);
  omp_set_num_threads(5);
  const auto before = thread_settings();
  Host host(small_problem());
  const Kernel kernel = host.kernel(Way::kEntries);
  fingerprint(factorize(kernel, route_options(kRoutes[1], 2)), host.problem);
  EXPECT_EQ(thread_settings(), before);
  host.after = [](auto) { return 0; };
  EXPECT_EQ(try_factorize(kernel, route_options(kRoutes[1], 2)).status, MIDBF_ERROR_CALLBACK);
  EXPECT_EQ(thread_settings(), before);
}

class EightThreads : public testing::Test {
 protected:
  static constexpr int kThreads = 8;

  // Builds, applies and destroys its own, and applies the one that all share.
  void work(int thread) {
    const Route& route = kRoutes[thread % kRoutes.size()];
    const Attempt own = try_factorize(host.kernel(route.way), route_options(route, 2));
    passed += own.result && true_error(host.problem, own.result) < 1e-3;
    passed += try_factorize(kernel, options).status == MIDBF_SUCCESS;
    for (int i = 0; i < 8; ++i) passed += fingerprint(shared, host.problem) == expected;
  }

  void TearDown() override {
    EXPECT_EQ(passed, 10 * kThreads);
    EXPECT_EQ(thread_settings(), settings);
  }

  const std::array<int, 5> settings = thread_settings();
  Host host{small_problem()};
  const Kernel kernel = host.kernel(Way::kPhase);
  const Options options = route_options(kRoutes[0], 2);
  const Factorization shared = factorize(kernel, options);
  const std::pair<Bytes, Vector> expected = fingerprint(shared, host.problem);
  std::atomic<int> passed = 0;
};

TEST_F(EightThreads, OfTheHostWorkAtOnce) {
  std::barrier start(kThreads);
  std::array<std::thread, kThreads> threads;
  for (int i = 0; i < kThreads; ++i) {
    threads[i] = std::thread([this, &start, i] {
      start.arrive_and_wait();
      work(i);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST_F(EightThreads, OfTheHostsParallelRegionWorkAtOnce) {
#pragma omp parallel for num_threads(kThreads)
  for (int i = 0; i < kThreads; ++i) work(i);
}

TEST(Threads, EachHasItsOwnMessage) {
  EXPECT_EQ(midbf_options_create(nullptr), MIDBF_ERROR_ARGUMENT);
  std::thread([] {
    EXPECT_STREQ(midbf_last_message(), "");
    EXPECT_EQ(midbf_kernel_set_thread_safe(nullptr, 1), MIDBF_ERROR_ARGUMENT);
  }).join();
  EXPECT_TRUE(message_has("midbf_options_create"));
}

void expect_same_bits(const Problem& problem, const Kernel& kernel, double tolerance,
                      midbf_method method) {
  const auto run = [&](int64_t threads, uint64_t seed) {
    const Options options = make_options(tolerance, method);
    check(midbf_options_set_threads(options.get(), threads));
    check(midbf_options_set_seed(options.get(), seed));
    const Factorization k = factorize(kernel, options);
    EXPECT_TRUE(is_butterfly(k));
    return fingerprint(k, problem);
  };
  const auto serial = run(1, 5);
  EXPECT_TRUE(run(2, 5) == serial);
  EXPECT_TRUE(run(7, 5) == serial);
  EXPECT_FALSE(run(1, 6) == serial);
}

TEST(SameBits, AtAnyThreadCountFromEntriesInThePlane) {
  const Problem problem = problems::make("radon2d", 32);
  expect_same_bits(problem, entry_kernel(problem), 1e-3, MIDBF_METHOD_SHARED);
}

TEST(SameBits, AtAnyThreadCountFromAThreadSafePhase) {
  const Problem problem = problems::make("fio1d", 2048);
  const Kernel kernel = phase_kernel(problem);
  check(midbf_kernel_set_thread_safe(kernel.get(), 1));
  expect_same_bits(problem, kernel, 1e-9, MIDBF_METHOD_SHARED);
}

TEST(SameBits, AtAnyThreadCountWithPerPairBases) {
  const Problem problem = problems::make("cosine", 512);
  expect_same_bits(problem, entry_kernel(problem), 1e-6, MIDBF_METHOD_PER_PAIR);
}

TEST(Fork, AChildAppliesAndBuildsAfterTheParentUsedThreads) {
  Host host(small_problem());
  for (const Route& route : {kRoutes[0], kRoutes[2]}) {
    const Kernel kernel = host.kernel(route.way);
    const Options options = route_options(route, 3);
    const Factorization k = factorize(kernel, options);
    const auto expected = fingerprint(k, host.problem);
    EXPECT_EQ(status_of_child([&] {
                return fingerprint(k, host.problem) == expected &&
                       fingerprint(factorize(kernel, options), host.problem) == expected;
              }),
              0);
  }
}

}  // namespace
}  // namespace client
