// Building from each kind of kernel, and how the result is divided.
#include "problems/irregular.hpp"
#include "world.hpp"

namespace client {
namespace {

// Four ranks may hold 35% each.
void expect_balanced(const Spread& k, midbf_statistic which) {
  const auto own = static_cast<double>(k.statistic(which));
  EXPECT_LE(own, 1.4 / size_of() * combined(own, MPI_SUM)) << "statistic " << which;
}

TEST(Build, DividesSharedBasesInTwoDimensions) {
  const Problem problem = problems::make("hyperbolic", 48);
  const Spread k(problem, entry_kernel(problem), rank_options(1e-4, MIDBF_METHOD_SHARED));
  k.expect_accurate(1e-4);
  expect_balanced(k, MIDBF_STATISTIC_BYTES);
  expect_balanced(k, MIDBF_STATISTIC_WORKSPACE_BYTES);
}

TEST(Build, DividesPerPairBasesWithoutCopyingThem) {
  const Problem problem = problems::make("cosine", 1024);
  const Options options = rank_options(1e-6, MIDBF_METHOD_PER_PAIR);
  const Spread k(problem, entry_kernel(problem), options);
  k.expect_accurate(1e-6);
  expect_balanced(k, MIDBF_STATISTIC_BYTES);
  expect_balanced(k, MIDBF_STATISTIC_WORKSPACE_BYTES);
  const double all = combined(static_cast<double>(k.statistic(MIDBF_STATISTIC_BYTES)), MPI_SUM);
  if (is_last_rank()) {
    EXPECT_LT(all,
              1.3 * statistic(factorize(entry_kernel(problem), options), MIDBF_STATISTIC_BYTES));
  }
}

TEST(Build, GoesOverToComplexNumbersOnOneRankAlone) {
  Problem problem = problems::make("cosine", 1024);
  problem.amplitude = [real = problem.amplitude](const double* x, const double* k) {
    return real(x, k) + Complex(0, x[0] < 1.0 / 1024 && k[0] == 0 ? 1 : 0);
  };
  for (const midbf_method method : {MIDBF_METHOD_PER_PAIR, MIDBF_METHOD_DENSE}) {
    const Spread k(problem, entry_kernel(problem), rank_options(1e-6, method));
    Vector spike(1024);
    spike[0] = 1;
    EXPECT_LT(std::abs(k.apply(MIDBF_FORWARD, spike)[0] - Complex(1, 1)), 1e-4);
    k.expect_accurate(1e-6);
  }
}

TEST(Build, DividesAnUnevenCloud) {
  Problem problem = problems::make("fio1d", 2048);
  for (double& x : problem.x.coordinates) x *= x;
  const Spread k(problem, phase_kernel(problem), rank_options(1e-6, MIDBF_METHOD_SHARED));
  k.expect_accurate(1e-6);
  expect_balanced(k, MIDBF_STATISTIC_BYTES);
}

TEST(Build, SharesTheReadingOfLinesAndOfABlackBox) {
  const Problem problem = problems::make("fio1d", 256);
  const Options options = rank_options(1e-6, MIDBF_METHOD_SHARED);
  Spread(problem, lines_kernel(problem), options).expect_accurate(1e-6);

  BlackBox spread{problem};
  Spread(problem, matvec_kernel(spread), options).expect_accurate(1e-6);
  BlackBox serial{problem};
  factorize(matvec_kernel(serial), options);
  EXPECT_LE(spread.applications + (size_of() > 1 ? 1 : 0), serial.applications);
}

midbf_check check_of(const Spread& k) {
  midbf_check kind = MIDBF_CHECK_AUTO;
  check(midbf_mpi_factorization_get_check(k.get(), &kind));
  return kind;
}

int64_t block_count(const Spread& k, midbf_block_type type) {
  int64_t count = -1;
  check(midbf_mpi_factorization_get_block_count_by_type(k.get(), type, &count));
  return count;
}

TEST(Build, SharesACompleteCheckAndPatchesWhatItFinds) {
  Problem problem = problems::make("fio1d", 1024);
  int64_t entries = 0;
  problem.amplitude = [&](const double* x, const double* xi) {
    ++entries;
    const bool odd =
        (x[0] == 100.0 / 1024 && xi[0] == 400) || (x[0] == 901.0 / 1024 && xi[0] == -333);
    return odd ? Complex(0, 5) : 1;
  };
  const Spread k(problem, phase_kernel(problem), rank_options(1e-6, MIDBF_METHOD_SHARED),
                 Split::kGrowing, Split::kAllOnLast);
  EXPECT_LT(entries, (1.0 / size_of() + 0.2) * 1024 * 1024);
  EXPECT_EQ(check_of(k), MIDBF_CHECK_COMPLETE);
  EXPECT_EQ(block_count(k, MIDBF_BLOCK_TYPE_BUTTERFLY), 1);
  EXPECT_EQ(block_count(k, MIDBF_BLOCK_TYPE_DENSE), 0);
  EXPECT_EQ(block_count(k, MIDBF_BLOCK_TYPE_PATCH), 1);
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
    const Vector f = problems::random_vector(1024);
    EXPECT_LE(sampled_error(problem, static_cast<problems::Op>(operation), f, k.apply(operation, f),
                            1024),
              1e-6);
  }
}

TEST(Build, DividesTheBlocksOfAPartition) {
  const Problem problem = problems::slanted_mute(4200);
  const Spread k(problem, phase_kernel(problem), rank_options(1e-4), Split::kGrowing,
                 Split::kAllOnLast);
  k.expect_accurate(1e-4);
  int64_t dense = 0;
  check(midbf_mpi_factorization_get_block_count_by_type(k.get(), MIDBF_BLOCK_TYPE_DENSE, &dense));
  EXPECT_GT(dense, 1);
  expect_balanced(k, MIDBF_STATISTIC_BYTES);
}

TEST(Build, TakesASampledCheckOnRequest) {
  const Problem problem = problems::make("fio1d", 1024);
  const Options options = rank_options(1e-6);
  check(midbf_options_set_check(options.get(), MIDBF_CHECK_SAMPLED));
  const Spread k(problem, phase_kernel(problem), options);
  EXPECT_EQ(check_of(k), MIDBF_CHECK_SAMPLED);
  k.expect_accurate(1e-6);
}

TEST(Build, StoresASmallKernelThatNothingCompresses) {
  const Problem problem = problems::identity(600);
  const Spread k(problem, entry_kernel(problem), rank_options(1e-6));
  k.expect_accurate(1e-6);
}

TEST(Build, FallsBackToEntriesWhereThereIsNoSinglePhase) {
  const Problem problem = problems::make("cosine", 256);
  const Spread k(problem, entry_kernel(problem), rank_options(1e-6));
  k.expect_accurate(1e-6);
  EXPECT_EQ(k.statistic(MIDBF_STATISTIC_PHASE_RANK), 0);
}

TEST(Build, HonoursALeafSizeThatLeavesFewBoxes) {
  const Problem problem = problems::make("fio1d", 256);
  const Options options = rank_options(1e-6, MIDBF_METHOD_SHARED);
  check(midbf_options_set_leaf_size(options.get(), 128));
  Spread(problem, phase_kernel(problem), options).expect_accurate(1e-6);
}

// The two halves work on different problems at once, and outlive the caller's communicators.
TEST(Build, TakesAnyCommunicatorAndItsFortranHandle) {
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank_in() % 2, -rank_in(), &half);
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(half, &copy);
  const Problem problem = problems::make("fio1d", 256 + 64 * (rank_in() % 2));
  const Options options = rank_options(1e-6, MIDBF_METHOD_SHARED);
  Spread k(problem, phase_kernel(problem), options, Split::kGrowing, Split::kEven, half);
  k.expect_accurate(1e-6);

  midbf_mpi_factorization* made = nullptr;
  check(midbf_mpi_factorize_fortran(MPI_Comm_c2f(copy), phase_kernel(problem).get(), options.get(),
                                    k.rows.size, k.columns.size, &made));
  MPI_Comm_free(&copy);
  k.handle.reset(made);
  k.expect_accurate(1e-6);
  double seconds = -1;
  check(midbf_mpi_factorization_get_seconds(made, MIDBF_STAGE_BUILD, &seconds));
  EXPECT_GE(seconds, 0);
  MPI_Comm_free(&half);
}

}  // namespace
}  // namespace client
