// Which check a kernel gets, what a complete one finds, and what a black box is told.
#include <atomic>
#include <cmath>
#include <functional>
#include <vector>

#include "client/judge.hpp"
#include "client/served_table.hpp"
#include "expectations.hpp"
#include "problems/irregular.hpp"

namespace client {
namespace {

Options with_check(midbf_check kind, double tolerance = 1e-6,
                   midbf_method method = MIDBF_METHOD_AUTO) {
  Options options = make_options(tolerance, method);
  check(midbf_options_set_check(options.get(), kind));
  return options;
}

Problem fourier(int64_t rows, int64_t columns) {
  return {problems::grid({{rows, 0, 1}}), problems::grid({{columns, 0, 1.0 * columns}}),
          [](const double* x, const double* xi) { return x[0] * xi[0]; }};
}

TEST(Check, IsCompleteUpToItsLimitAndNoFurther) {
  const Problem at = fourier(4096, 4096);
  const Problem above = fourier(4096, 4097);
  EXPECT_EQ(check_of(factorize(phase_kernel(at), nullptr)), MIDBF_CHECK_COMPLETE);
  EXPECT_EQ(check_of(factorize(phase_kernel(above), nullptr)), MIDBF_CHECK_SAMPLED);
  for (const Problem* problem : {&at, &above}) {
    for (const midbf_check kind : {MIDBF_CHECK_COMPLETE, MIDBF_CHECK_SAMPLED}) {
      EXPECT_EQ(check_of(factorize(phase_kernel(*problem), with_check(kind))), kind);
    }
  }
  EXPECT_EQ(midbf_options_set_check(make_options(1e-6).get(), 3), MIDBF_ERROR_ARGUMENT);
}

TEST(Check, OfABlackBoxIsAlwaysComplete) {
  const Problem problem = fourier(300, 280);
  BlackBox box{problem};
  EXPECT_EQ(check_of(factorize(matvec_kernel(box), with_check(MIDBF_CHECK_SAMPLED))),
            MIDBF_CHECK_COMPLETE);
}

TEST(Check, OfFixedLinesCannotBeComplete) {
  const Problem problem = fourier(200, 200);
  const std::vector<int64_t> lines{3, 50, 100, 150, 190};
  const std::vector<int64_t> all = problems::random_indices(200, 200);
  std::vector<double> rows(1000);
  std::vector<double> columns(1000);
  for (int k = 0; k < 5; ++k) problem.phases({&lines[k], 1}, all, &rows[200 * k]);
  problem.phases(all, lines, columns.data());
  const Kernel kernel = make<midbf_kernel>(
      midbf_kernel_create_phase_samples, make_points(problem.x).get(),
      make_points(problem.xi).get(), 5, lines.data(), rows.data(), 5, lines.data(), columns.data());
  EXPECT_EQ(check_of(factorize(kernel, nullptr)), MIDBF_CHECK_SAMPLED);
  EXPECT_EQ(try_factorize(kernel, with_check(MIDBF_CHECK_COMPLETE)).status, MIDBF_ERROR_ARGUMENT);
  EXPECT_TRUE(message_has("fixed set"));
}

// Thin matrices have tiles of other shapes, and lines are read in another way.
TEST(CompleteCheck, FindsOneWrongEntryAnywhere) {
  for (const auto& [rows, columns] : {std::pair{517, 390}, {20011, 9}, {7, 20011}}) {
    for (const double place : {0.0, 0.37, 1.0}) {
      Problem problem = fourier(rows, columns);
      const double x = problem.x[std::lround(place * (rows - 1))][0];
      const double xi = problem.xi[std::lround(place * (columns - 1))][0];
      problem.amplitude = [=](const double* a, const double* b) {
        return a[0] == x && b[0] == xi ? 1.01 : 1;
      };
      const Table table = tabulate(problem);
      for (const Kernel& kernel : {entry_kernel(problem), lines_kernel(problem)}) {
        EXPECT_EQ(judge(table, factorize(kernel, make_options(1e-7))).fault(1e-7), "")
            << rows << " x " << columns << ", at " << place;
      }
    }
  }
}

TEST(CompleteCheck, ReadsEachEntryOnceAndPatchesAFlawWhereItLies) {
  constexpr int64_t kSide = 3000;
  Problem problem = problems::deaf_sensor(kSide);
  const Table table = tabulate(problem);
  ServedTable served{table};
  const Factorization k = factorize(served.kernel(Access::kEntries), nullptr);
  EXPECT_EQ(judge(table, k).fault(1e-6), "");
  EXPECT_GT(served.served, kSide * kSide);
  EXPECT_LT(served.served, 1.1 * kSide * kSide);

  problem.amplitude = nullptr;
  const Factorization smooth = factorize(entry_kernel(problem), nullptr);
  EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);
  EXPECT_LT(statistic(k, MIDBF_STATISTIC_BYTES), 1.1 * statistic(smooth, MIDBF_STATISTIC_BYTES));
}

TEST(CompleteCheck, PatchesABlackBoxFromAFewMoreProducts) {
  const Table table = tabulate(problems::deaf_sensor(2048));
  ServedTable served{table};
  const Factorization k = factorize(served.kernel(Access::kMatvec), nullptr);
  EXPECT_EQ(judge(table, k).fault(1e-6), "");
  EXPECT_LT(served.served, 120 * 2048);
}

TEST(CompleteCheck, GivesTheSameBitsOnAnyThreads) {
  const Problem problem = problems::deaf_sensor(1500);
  const auto build = [&](int threads, bool thread_safe) {
    const Options options = make_options(1e-6);
    check(midbf_options_set_threads(options.get(), threads));
    const Kernel kernel = phase_kernel(problem);
    check(midbf_kernel_set_thread_safe(kernel.get(), thread_safe ? 1 : 0));
    return saved_bytes(factorize(kernel, options));
  };
  const Bytes serial = build(1, false);
  EXPECT_TRUE(build(3, false) == serial);
  EXPECT_TRUE(build(3, true) == serial);
}

TEST(CompleteCheck, ReportsProgressAndCanBeCancelled) {
  constexpr int64_t kSide = 20000;
  Problem problem = fourier(kSide, kSide);
  std::atomic<int64_t> entries = 0;
  problem.phase = [&](const double* x, const double* xi) {
    return ++entries > 0 ? x[0] * xi[0] : 0;
  };
  const Options options = with_check(MIDBF_CHECK_COMPLETE);
  const auto stop_once_under_way = [](void*, midbf_stage stage, double fraction) -> int {
    return stage == MIDBF_STAGE_CHECK && fraction > 0.01 ? 0 : MIDBF_CALLBACK_OK;
  };
  check(midbf_options_set_progress(options.get(), stop_once_under_way, nullptr));
  EXPECT_EQ(try_factorize(phase_kernel(problem), options).status, MIDBF_ERROR_CANCELLED);
  EXPECT_GT(entries, kSide * kSide / 100);
  EXPECT_LT(entries, kSide * kSide / 2);
}

TEST(SampledCheck, SeesAnEdgeThatOnlyClipsACorner) {
  Problem problem = fourier(4200, 4200);
  problem.amplitude = [](const double* x, const double* xi) {
    return x[0] + xi[0] / 4200 > 1.9985 ? 0 : 1;
  };
  const Factorization k = factorize(phase_kernel(problem), nullptr);
  EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, 4199), 1e-5);
  EXPECT_LE(spike_error(problem, k, MIDBF_FORWARD, 4196), 1e-5);
}

TEST(SampledCheck, AsksForACompleteOneWhereAnEdgeIsTooLargeToRead) {
  // On lines of points the partition would follow it.
  const Problem problem{
      problems::grid({{182}, {182}}), problems::grid({{182, 0, 40}, {182, 0, 40}}),
      [](const double* x, const double* xi) { return x[0] * xi[0] + x[1] * xi[1]; },
      [](const double* x, const double* xi) { return x[0] + x[1] / 3 > xi[0] / 40 ? 1 : 0; }};
  EXPECT_EQ(try_factorize(phase_kernel(problem), nullptr).status, MIDBF_ERROR_TOLERANCE);
  EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_EDGE);
  EXPECT_TRUE(message_has("a complete check is needed"));
}

// A black box whose backward callback is given the true adjoint's result to spoil.
struct Spoilt {
  Table table = tabulate(fourier(200, 180));
  std::function<Vector(const Table&, Vector)> backward;
  int64_t products = 0;

  Kernel kernel(midbf_operation declared) {
    const auto forward = [](void* self, int64_t count, const Complex* in, Complex* out) -> int {
      auto& box = *static_cast<Spoilt*>(self);
      box.products += count;
      std::ranges::copy(product(box.table, MIDBF_FORWARD, std::span(in, 180 * count)), out);
      return MIDBF_CALLBACK_OK;
    };
    const auto back = [](void* self, int64_t count, const Complex* in, Complex* out) -> int {
      auto& box = *static_cast<Spoilt*>(self);
      box.products += count;
      std::ranges::copy(box.backward(box.table, Vector(in, in + 200 * count)), out);
      return MIDBF_CALLBACK_OK;
    };
    const Problem problem = fourier(200, 180);
    return make<midbf_kernel>(midbf_kernel_create_matvec, make_points(problem.x).get(),
                              make_points(problem.xi).get(), +forward, +back, declared, this);
  }
};

Vector mapped(Vector values, const std::function<Complex(Complex)>& change) {
  std::ranges::transform(values, values.begin(), change);
  return values;
}

TEST(BlackBox, IsToldAtOnceWhatIsWrongWithItsBackwardProduct) {
  const auto conjugate = [](Complex z) { return std::conj(z); };
  const auto adjoint = [](Complex factor) {
    return [=](const Table& table, const Vector& g) {
      return mapped(product(table, MIDBF_ADJOINT, g), [=](Complex z) { return factor * z; });
    };
  };
  const auto transpose = [&](Complex factor) {
    return [=](const Table& table, const Vector& g) {
      return mapped(adjoint(std::conj(factor))(table, mapped(g, conjugate)), conjugate);
    };
  };
  const auto reversed = [](const Table& table, Vector g) {
    std::ranges::reverse(g);
    return product(table, MIDBF_ADJOINT, g);
  };
  const auto expect = [](auto backward, midbf_operation declared, const char* words) {
    Spoilt box{.backward = backward};
    EXPECT_EQ(try_factorize(box.kernel(declared), nullptr).status, MIDBF_ERROR_ARGUMENT) << words;
    EXPECT_TRUE(message_has(words));
    EXPECT_LE(box.products, 12);
    midbf_kernel* recovered = nullptr;
    EXPECT_EQ(midbf_recover(box.kernel(declared).get(), nullptr, nullptr, &recovered),
              MIDBF_ERROR_ARGUMENT);
    EXPECT_TRUE(message_has(words));
  };
  expect(transpose(1), MIDBF_ADJOINT, "gives the transpose of the forward one");
  expect(adjoint(1), MIDBF_TRANSPOSE, "gives the adjoint of the forward one");
  expect(adjoint(2304), MIDBF_ADJOINT, "off by a factor: it gives 2304 times the adjoint");
  expect(adjoint(1.001), MIDBF_ADJOINT, "off by a factor");
  expect(transpose(-0.25), MIDBF_TRANSPOSE, "-0.25 times the transpose");
  expect(transpose(0.5), MIDBF_ADJOINT, "gives 0.5 times the transpose");
  expect(reversed, MIDBF_ADJOINT, "unrelated");
  expect(adjoint(0), MIDBF_ADJOINT, "unrelated");
}

TEST(BlackBox, WhoseProductsDifferALittleIsToldByHowMuch) {
  Spoilt box{.backward = [](const Table& table, const Vector& g) {
    Vector f = product(table, MIDBF_ADJOINT, g);
    for (std::size_t j = 0; j < f.size(); ++j) f[j] *= 1 + 1e-4 * std::sin(j % 180 / 9.0);
    return f;
  }};
  EXPECT_EQ(try_factorize(box.kernel(MIDBF_ADJOINT), nullptr).status, MIDBF_ERROR_TOLERANCE);
  EXPECT_EQ(midbf_last_cause(), MIDBF_CAUSE_NOISE);
  EXPECT_TRUE(message_has("disagree"));
  EXPECT_NEAR(midbf_last_error_reached(), 7e-5, 4e-5);
  EXPECT_EQ(try_factorize(box.kernel(MIDBF_ADJOINT), make_options(1e-3)).status, MIDBF_SUCCESS);
}

}  // namespace
}  // namespace client
