// Every kind of factorization and every shape of partition, against direct summation.
#include <sys/mman.h>

#include "world.hpp"

namespace client {
namespace {

// Not square, with a complex amplitude that is not separable.
Problem oblong(int64_t rows = 781, int64_t columns = 512) {
  Problem problem = problems::make("fio1d", columns);
  problem.x = problems::uniform(1, rows, 0, 1, 7);
  problem.amplitude = [](const double* x, const double* xi) {
    return 1.0 / Complex(2 + x[0], xi[0] / 1000);
  };
  return problem;
}

struct Kind {
  const char* name;
  midbf_method method;
  double tolerance;
  Split rows;
  Split columns;
};

void PrintTo(const Kind& kind, std::ostream* out) { *out << kind.name; }

class EachKind : public testing::TestWithParam<Kind> {
 protected:
  double rounding() const {
    return k.statistic(MIDBF_STATISTIC_PRECISION_BITS) == 32 ? 2e-6 : 1e-13;
  }

  // More vectors than one batch holds, with gaps between them.
  void expect_batches_as_single_vectors(midbf_operation operation) const {
    constexpr int64_t kCount = 19;
    const bool forward = operation == MIDBF_FORWARD;
    const Slice in = forward ? k.columns : k.rows;
    const Slice out = forward ? k.rows : k.columns;
    const int64_t length = forward ? problem.xi.size() : problem.x.size();
    const Vector input = problems::random_vector(kCount * length);
    Vector output(kCount * (out.size + 2), 42);
    check(midbf_mpi_factorization_apply(k.get(), operation, kCount, input.data() + in.first, length,
                                        output.data(), out.size + 2));
    for (const int64_t v : {0, 7, 18}) {
      const Vector alone =
          k.apply(operation, Vector(input.begin() + v * length, input.begin() + (v + 1) * length));
      EXPECT_LT(problems::relative_error(std::span(output).subspan(v * (out.size + 2), out.size),
                                         std::span(alone).subspan(out.first, out.size)),
                rounding());
      EXPECT_EQ(output[v * (out.size + 2) + out.size], Complex(42));
    }
  }

  // Only one rank sees the spike, and all must work at its scale.
  void expect_linear_at_any_scale() const {
    Vector f(problem.xi.size());
    f.back() = 1;
    const Vector g = k.apply(MIDBF_FORWARD, f);
    for (const double scale : {1e-200, 1e200}) {
      f.back() = scale;
      Vector scaled = k.apply(MIDBF_FORWARD, f);
      for (Complex& value : scaled) value /= scale;
      EXPECT_LT(problems::relative_error(scaled, g), rounding());
    }
  }

  const Problem problem = oblong();
  const Spread k{problem, phase_kernel(problem),
                 rank_options(GetParam().tolerance, GetParam().method), GetParam().rows,
                 GetParam().columns};
};

using enum Split;
INSTANTIATE_TEST_SUITE_P(
    Apply, EachKind,
    testing::Values(Kind{"shared_single", MIDBF_METHOD_SHARED, 1e-3, kEven, kGrowing},
                    Kind{"shared_mixed", MIDBF_METHOD_SHARED, 1e-6, kAllOnFirst, kAllOnLast},
                    Kind{"shared_double", MIDBF_METHOD_SHARED, 1e-10, kGrowing, kEven},
                    Kind{"per_pair_single", MIDBF_METHOD_PER_PAIR, 1e-3, kAllOnLast, kAllOnLast},
                    Kind{"per_pair_double", MIDBF_METHOD_PER_PAIR, 1e-10, kEven, kGrowing},
                    Kind{"direct_single", MIDBF_METHOD_DIRECT, 1e-3, kGrowing, kAllOnFirst},
                    Kind{"direct_double", MIDBF_METHOD_DIRECT, 1e-10, kEven, kEven},
                    Kind{"dense", MIDBF_METHOD_DENSE, 1e-10, kGrowing, kGrowing}),
    [](const auto& info) { return info.param.name; });

TEST_P(EachKind, MatchesDirectSummation) {
  k.expect_accurate(GetParam().tolerance);
  EXPECT_EQ(k.method(), GetParam().method);
  expect_batches_as_single_vectors(MIDBF_FORWARD);
  expect_batches_as_single_vectors(MIDBF_ADJOINT);
  expect_linear_at_any_scale();
}

TEST(Apply, WorksWithMoreRanksThanBoxesOrPoints) {
  for (const auto& [rows, columns] :
       {std::pair{0, 0}, {0, 5}, {1, 1}, {3, 2}, {2, 300}, {300, 2}}) {
    const Problem problem = oblong(rows, columns);
    for (midbf_method method = MIDBF_METHOD_AUTO; method <= MIDBF_METHOD_DENSE; ++method) {
      SCOPED_TRACE(testing::Message() << rows << " x " << columns << ", method " << method);
      Spread(problem, phase_kernel(problem), rank_options(1e-8, method)).expect_accurate(1e-8);
    }
  }
}

TEST(Apply, GivesZerosAtMaskedPoints) {
  Problem problem = oblong();
  problem.amplitude = [](const double* x, const double* xi) -> Complex {
    return x[0] < 0.3 || xi[0] > 100 ? 0 : 1;
  };
  const Spread k(problem, phase_kernel(problem), rank_options(1e-6, MIDBF_METHOD_SHARED));
  k.expect_accurate(1e-6);
  EXPECT_EQ(k.apply(MIDBF_ADJOINT, problems::random_vector(problem.x.size())).back(), Complex(0));
}

TEST(Apply, GivesTheSameBitsWithAnyThreadsInEachRank) {
  const Problem problem = oblong();
  const Vector f = problems::random_vector(problem.xi.size());
  for (const midbf_method method : {MIDBF_METHOD_SHARED, MIDBF_METHOD_PER_PAIR}) {
    const Options options = rank_options(1e-3, method);
    const Spread alone(problem, phase_kernel(problem), options);
    check(midbf_options_set_threads(options.get(), 2 + rank_in() % 2));
    const Spread threaded(problem, phase_kernel(problem), options);
    EXPECT_EQ(threaded.statistic(MIDBF_STATISTIC_THREADS), 2 + rank_in() % 2);
    EXPECT_EQ(threaded.apply(MIDBF_FORWARD, f), alone.apply(MIDBF_FORWARD, f));
  }
}

TEST(Apply, TakesStridesPast2To31) {
  constexpr int64_t kStride = (int64_t{1} << 31) + 3;
  constexpr std::size_t kBytes = (kStride + 64) * sizeof(Complex);
  const Problem problem = oblong(64, 64);
  const Spread k(problem, phase_kernel(problem), rank_options(1e-8));
  // Only the pages at the two ends are ever made real.
  auto* bytes = static_cast<char*>(
      mmap(nullptr, kBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  if (combined(bytes == MAP_FAILED, MPI_MAX) > 0) GTEST_SKIP() << "no room for the addresses";
  for (const int64_t offset : {int64_t{0}, int64_t{1} << 35}) {
    EXPECT_EQ(mprotect(bytes + offset, 1024, PROT_READ | PROT_WRITE), 0);
  }
  auto* output = reinterpret_cast<Complex*>(bytes);
  const Vector f = problems::random_vector(128);
  check(midbf_mpi_factorization_apply(k.get(), MIDBF_FORWARD, 2, f.data() + k.columns.first, 64,
                                      output, kStride));
  const Vector g = k.apply(MIDBF_FORWARD, Vector(f.begin() + 64, f.end()));
  EXPECT_LT(problems::relative_error(std::span(output + kStride, k.rows.size),
                                     std::span(g).subspan(k.rows.first, k.rows.size)),
            1e-13);
  munmap(bytes, kBytes);
}

}  // namespace
}  // namespace client
