// A failure on one rank becomes the same error on all. A hang fails by CTest's timeout.
#include <cmath>
#include <limits>

#include "allocations.hpp"
#include "world.hpp"

namespace client {
namespace {

class Failure : public testing::Test {
 protected:
  // How a message names the last rank, when it alone has failed.
  static std::string on_last_rank(const std::string& message) {
    return (size_of() > 1 ? "on rank " + std::to_string(size_of() - 1) : "") + ": " + message;
  }

  midbf_status apply(const Spread& k, midbf_operation operation, int64_t count, int64_t stride) {
    return midbf_mpi_factorization_apply(k.get(), operation, count, input.data(), stride,
                                         output.data(), 256);
  }

  Problem problem = problems::make("fio1d", 256);
  const Options options = rank_options(1e-3, MIDBF_METHOD_SHARED);
  const Vector input = problems::random_vector(512);
  Vector output = Vector(512);
};

// A phase callback that fails on the last rank, after some calls.
struct Fuse {
  const Problem& problem;
  int64_t calls_left;

  static int phases(void* context, int64_t m, const int64_t* rows, int64_t n,
                    const int64_t* columns, double* block) {
    Fuse& fuse = *static_cast<Fuse*>(context);
    fuse.problem.phases(std::span(rows, m), std::span(columns, n), block);
    return is_last_rank() && fuse.calls_left-- == 0 ? 0 : MIDBF_CALLBACK_OK;
  }
};

TEST_F(Failure, OfACallbackAtAnyTime) {
  for (const midbf_method method : {MIDBF_METHOD_SHARED, MIDBF_METHOD_PER_PAIR}) {
    constexpr int64_t kNever = 1 << 30;
    Fuse fuse{problem, kNever};
    const Kernel kernel =
        make<midbf_kernel>(midbf_kernel_create_phase, make_points(problem.x).get(),
                           make_points(problem.xi).get(), Fuse::phases, &fuse);
    check(Spread(problem, kernel, rank_options(1e-3, method)).status);
    const auto calls = static_cast<int64_t>(combined(kNever - fuse.calls_left, MPI_MAX));
    for (int64_t sixth = 0; sixth <= 6; ++sixth) {
      fuse.calls_left = (calls - 1) * sixth / 6;
      const Spread k(problem, kernel, rank_options(1e-3, method));
      EXPECT_TRUE(all_fail(k.status, MIDBF_ERROR_CALLBACK, on_last_rank("the phase callback")));
      EXPECT_EQ(k.get(), nullptr);
    }
  }
}

TEST_F(Failure, OfAValueThatIsNotFinite) {
  if (is_last_rank()) problem.phase = [](const double*, const double*) { return std::nan(""); };
  EXPECT_TRUE(all_fail(Spread(problem, phase_kernel(problem), options).status,
                       MIDBF_ERROR_NOT_FINITE, on_last_rank("")));
}

TEST_F(Failure, ByCancellingAnyStage) {
  for (midbf_stage stage = MIDBF_STAGE_PLAN; stage <= MIDBF_STAGE_CHECK; ++stage) {
    const auto cancel = [](void* wanted, midbf_stage now, double fraction) -> int {
      return now == *static_cast<midbf_stage*>(wanted) && fraction == 1 ? 0 : MIDBF_CALLBACK_OK;
    };
    if (is_last_rank()) check(midbf_options_set_progress(options.get(), cancel, &stage));
    EXPECT_TRUE(all_fail(Spread(problem, entry_kernel(problem), options).status,
                         MIDBF_ERROR_CANCELLED, on_last_rank("cancelled")));
  }
}

TEST_F(Failure, OfTheMemoryLimitOnOneRank) {
  if (is_last_rank()) check(midbf_options_set_memory_limit(options.get(), 5000));
  EXPECT_TRUE(all_fail(Spread(problem, phase_kernel(problem), options).status, MIDBF_ERROR_MEMORY,
                       "limit of 5000 bytes"));
  EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_MEMORY_LIMIT);
}

TEST_F(Failure, OfAnAllocationInTheBuild) {
  const Kernel kernel = phase_kernel(problem);
  const int64_t before = allocations();
  check(Spread(problem, kernel, options).status);
  const int64_t count = allocations() - before;
  int failures = 0;
  for (int64_t step = 0; step < 24; ++step) {
    if (is_last_rank()) fail_allocation(count * step / 24);
    const Spread k(problem, kernel, options);
    // The standard library gets over some failures by itself.
    if (combined(k.status, MPI_MAX) == 0) continue;
    ++failures;
    EXPECT_TRUE(all_fail(k.status, MIDBF_ERROR_MEMORY, on_last_rank("out of memory")));
  }
  EXPECT_GT(failures, 12);
}

TEST_F(Failure, OfEachAllocationInAnApply) {
  const Spread k(problem, phase_kernel(problem), options);
  int64_t allowed = 0;
  for (;; ++allowed) {
    if (is_last_rank()) fail_allocation(allowed);
    const midbf_status status = apply(k, MIDBF_FORWARD, 2, 256);
    fail_allocation(-1);
    if (combined(status, MPI_MAX) == 0) break;
    EXPECT_TRUE(all_fail(status, MIDBF_ERROR_MEMORY, on_last_rank("out of memory")));
  }
  EXPECT_GT(allowed, 0);
  k.expect_accurate(1e-3);
}

TEST_F(Failure, OfAnArgumentToFactorize) {
  const Kernel kernel = phase_kernel(problem);
  const int64_t own = slice(256, Split::kEven).size;
  const bool bad = is_last_rank();
  midbf_mpi_factorization* k = nullptr;
  const auto refused = [&](const midbf_kernel* given, int64_t rows,
                           midbf_mpi_factorization** result, const std::string& message) {
    return all_fail(midbf_mpi_factorize(MPI_COMM_WORLD, given, options.get(), rows, own, result),
                    MIDBF_ERROR_ARGUMENT, message);
  };
  EXPECT_TRUE(refused(bad ? nullptr : kernel.get(), own, &k, on_last_rank("`kernel` is NULL")));
  EXPECT_TRUE(refused(kernel.get(), own, bad ? nullptr : &k, on_last_rank("`factorization`")));
  EXPECT_TRUE(refused(kernel.get(), bad ? -1 : own, &k, on_last_rank("`local_rows` is -1")));
  EXPECT_TRUE(refused(kernel.get(), bad ? int64_t{1} << 62 : own, &k, "`local_rows`"));
  EXPECT_TRUE(refused(kernel.get(), bad ? own - 1 : own, &k, "add up to 255"));
  EXPECT_TRUE(all_fail(midbf_mpi_factorize(MPI_COMM_NULL, kernel.get(), nullptr, own, own, &k),
                       MIDBF_ERROR_ARGUMENT, "MPI_COMM_NULL"));
  EXPECT_TRUE(all_fail(midbf_mpi_factorize_fortran(-77, kernel.get(), nullptr, own, own, &k),
                       MIDBF_ERROR_ARGUMENT, "Fortran handle"));
  EXPECT_EQ(k, nullptr);
}

TEST_F(Failure, OfAnArgumentToApply) {
  const Spread k(problem, phase_kernel(problem), options);
  const bool bad = is_last_rank();
  const auto refused = [&](midbf_status status, const std::string& message) {
    return all_fail(status, MIDBF_ERROR_ARGUMENT, message);
  };
  EXPECT_TRUE(refused(apply(k, bad ? 9 : MIDBF_FORWARD, 1, 256), on_last_rank("`operation`")));
  EXPECT_TRUE(refused(apply(k, MIDBF_FORWARD, 1, bad ? 1 : 256), on_last_rank("`input_stride`")));
  EXPECT_TRUE(refused(apply(k, MIDBF_FORWARD, bad ? int64_t{1} << 62 : 1, 256), "`count`"));
  if (size_of() > 1) {
    EXPECT_TRUE(refused(apply(k, MIDBF_FORWARD, bad ? 0 : 2, 256), "differ in `count`"));
    EXPECT_TRUE(refused(apply(k, bad ? MIDBF_ADJOINT : MIDBF_FORWARD, 1, 256), "in `operation`"));
  }
  k.expect_accurate(1e-3);
}

TEST_F(Failure, OfRanksToPoseTheSameProblem) {
  if (size_of() == 1) GTEST_SKIP() << "one rank cannot differ";
  const bool odd = is_last_rank();
  const auto refused = [&](const Problem& posed, const Options& given, const std::string& what) {
    return all_fail(Spread(problem, phase_kernel(posed), given).status, MIDBF_ERROR_ARGUMENT,
                    "the ranks differ in " + what);
  };
  EXPECT_TRUE(refused(problem, rank_options(odd ? 1e-4 : 1e-3), "the tolerance"));
  Problem other = problem;
  if (odd) other.xi.coordinates[17] += 1e-9;
  EXPECT_TRUE(refused(other, options, "the points xi"));
  other = problem;
  if (odd) other.phase = [](const double* x, const double* xi) { return x[0] * xi[0]; };
  EXPECT_TRUE(refused(other, options, "the kernel's values"));
  const Points x = odd ? make_grid(problem.x, {2, problem.x.size() / 2}) : make_points(problem.x);
  const Kernel declared = phase_kernel(problem, x, make_points(problem.xi));
  EXPECT_TRUE(all_fail(Spread(problem, declared, options).status, MIDBF_ERROR_ARGUMENT,
                       "the ranks differ in the grid shape of x"));
  check(midbf_options_set_applies(options.get(), odd ? 1 : 1000));
  EXPECT_TRUE(refused(problem, options, "the number of applies"));
  check(midbf_options_set_seed(options.get(), odd ? 1 : 0));
  EXPECT_TRUE(refused(problem, options, "the seed"));
}

TEST_F(Failure, ToMeetTheToleranceCanKeepTheResult) {
  problem = problems::make("fio1d", 1024);
  check(midbf_options_set_tolerance(options.get(), 1e-9));
  check(midbf_options_set_basis_rank(options.get(), 6, 1));
  for (const int keep : {0, 1}) {
    check(midbf_options_set_keep_inexact(options.get(), keep));
    const Spread k(problem, phase_kernel(problem), options);
    const double reached = midbf_last_error_reached();
    EXPECT_TRUE(all_fail(k.status, MIDBF_ERROR_TOLERANCE, "rank limit"));
    EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_RANK_LIMIT);
    EXPECT_EQ(k.get() != nullptr, keep == 1);
    if (keep == 1) {
      EXPECT_NEAR(std::log(k.true_error(MIDBF_FORWARD) / reached), 0, std::log(4));
    }
  }
}

}  // namespace
}  // namespace client
