// Congruent boxes of a grid use one basis.
#include <functional>
#include <random>

#include "expectations.hpp"

namespace client {
namespace {

constexpr double kTolerance = 1e-4;

problems::Cloud shuffled(problems::Cloud cloud, uint64_t seed) {
  std::mt19937_64 random(seed);
  for (int64_t i = cloud.size() - 1; i > 0; --i) {
    const auto point = [&](int64_t at) { return cloud.coordinates.begin() + at * cloud.dimension; };
    const auto other = static_cast<int64_t>(random() % i);
    std::swap_ranges(point(i), point(i + 1), point(other));
  }
  return cloud;
}

// Too little to change a rank, and enough to be no grid.
problems::Cloud jittered(problems::Cloud cloud, double spacing) {
  const problems::Cloud noise = problems::uniform(cloud.dimension, cloud.size(), 0, spacing / 2, 5);
  std::ranges::transform(cloud.coordinates, noise.coordinates, cloud.coordinates.begin(),
                         std::plus());
  return cloud;
}

// Without the points and their factors, which every butterfly holds.
int64_t bytes_of_bases(const Problem& problem, const Factorization& k) {
  const Factorization direct =
      factorize(phase_kernel(problem), make_options(kTolerance, MIDBF_METHOD_DIRECT));
  return statistic(k, MIDBF_STATISTIC_BYTES) - statistic(direct, MIDBF_STATISTIC_BYTES);
}

Factorization build(const Problem& problem) {
  const Options options = make_options(kTolerance, MIDBF_METHOD_SHARED);
  check(midbf_options_set_leaf_size(options.get(), 128));  // so that layouts are comparable
  return factorize(phase_kernel(problem), options);
}

void expect_sharing(const Problem& problem, double spacing) {
  const Factorization k = build(problem);
  expect_accurate(problem, k, kTolerance);
  Problem scattered = problem;
  scattered.x = jittered(problem.x, spacing);
  scattered.xi = jittered(problem.xi, 1);
  EXPECT_LT(bytes_of_bases(problem, k), bytes_of_bases(scattered, build(scattered)) * 2 / 3);
}

TEST(Congruence, SavesBytesOnShuffledGridsOfAnySize) {
  expect_sharing({shuffled(problems::grid({{150}, {120}}), 1),
                  shuffled(problems::grid({{150, -40, 40}, {120, -30, 30}}), 2),
                  [](const double* x, const double* xi) {
                    return (x[0] + x[1] * x[1] / 8) * xi[0] + x[1] * xi[1];
                  }},
                 1.0 / 150);
}

TEST(Congruence, SavesBytesOnGridsInSpace) {
  expect_sharing(
      {problems::grid({{32}, {24}, {24}}), problems::grid({{32, -6, 6}, {24, -4, 4}, {24, -4, 4}}),
       [](const double* x, const double* xi) {
         return x[0] * xi[0] + x[1] * xi[1] + x[2] * xi[2];
       }},
      1.0 / 32);
}

TEST(Congruence, ServesTheBoxAtASingularity) {
  const Problem problem = problems::make("radon2d", 96);
  const Factorization k = factorize(phase_kernel(problem), make_options(kTolerance));
  ASSERT_TRUE(is_butterfly(k));
  expect_accurate(problem, k, kTolerance);
  constexpr int64_t kOrigin = 48 * 96 + 48;
  for (const int64_t column : {kOrigin, kOrigin - 1, kOrigin + 97}) {
    EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, column), 10 * kTolerance) << column;
  }
}

TEST(Congruence, ServesOneBoxThatIsUnlikeItsClass) {
  constexpr int64_t kPoints = 8192;
  constexpr int64_t kBump = 5003;
  const Problem problem{problems::grid({{kPoints}}), problems::grid({{kPoints, 0, kPoints}}),
                        [](const double* x, const double* xi) {
                          const double away = (xi[0] - kBump) / 6;
                          return x[0] * (xi[0] + 20 * std::exp(-away * away));
                        }};
  const Factorization k = build(problem);
  expect_accurate(problem, k, kTolerance);
  for (const int64_t column : {kBump - 4, kBump, kBump + 7}) {
    EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, column), 10 * kTolerance) << column;
  }
}

TEST(Applies, FewFavourTheBuildAndManyTheApply) {
  const Problem problem = problems::make("radon2d", 96);
  const auto entries_for = [&](int64_t applies) {
    const Factorization k =
        factorize(phase_kernel(problem), make_options(1e-3, MIDBF_METHOD_SHARED, applies));
    return std::pair{statistic(k, MIDBF_STATISTIC_BASIS_RANK),
                     statistic(k, MIDBF_STATISTIC_ENTRIES)};
  };
  const auto [low_rank, many_entries] = entries_for(1);
  const auto [high_rank, few_entries] = entries_for(100000);
  EXPECT_LT(low_rank, high_rank);
  EXPECT_GT(many_entries, few_entries);
}

}  // namespace
}  // namespace client
