// Real and single-precision vectors, and factorizations of Re K.
#include "client/typed.hpp"

#include "expectations.hpp"
#include "problems/irregular.hpp"

namespace client {
namespace {

midbf_type type_of(const Factorization& k) {
  midbf_type type = -1;
  check(midbf_factorization_get_type(k.get(), &type));
  return type;
}

// Three vectors with gaps between them, which must stay as they are.
void expect_typed_product(const Problem& wanted, const Factorization& k, double tolerance,
                          midbf_operation operation, midbf_type in, midbf_type out) {
  SCOPED_TRACE(testing::Message() << "operation " << operation << ", " << in << " to " << out);
  const bool forward = operation == MIDBF_FORWARD;
  const int64_t n = forward ? wanted.xi.size() : wanted.x.size();
  const int64_t m = forward ? wanted.x.size() : wanted.xi.size();
  TypedArray input(in, problems::random_vector(3 * (n + 1)));
  TypedArray output(out, Vector(3 * (m + 2), 42));
  const midbf_status status = midbf_factorization_apply_typed(
      k.get(), operation, 3, in, input.data(), n + 1, out, output.data(), m + 2);
  const bool loses = (is_real_type(out) && !(is_real_type(in) && is_real_type(type_of(k)))) ||
                     (is_single_type(out) && !is_single_type(type_of(k)));
  ASSERT_EQ(status, loses ? MIDBF_ERROR_ARGUMENT : MIDBF_SUCCESS) << midbf_last_message();
  const Vector f = input.values();
  const Vector g = output.values();
  if (loses) {
    EXPECT_TRUE(message_has("the output is"));
    EXPECT_EQ(g, Vector(g.size(), 42));
    return;
  }
  EXPECT_LE(
      sampled_error(wanted, static_cast<problems::Op>(operation),
                    std::span(f).subspan(2 * (n + 1), n), std::span(g).subspan(2 * (m + 2), m), 24),
      tolerance);
  EXPECT_EQ(g[m], Complex(42));
  EXPECT_EQ(g.back(), Complex(42));
}

void expect_all_types(const Problem& wanted, const Factorization& k, double tolerance) {
  for (const midbf_type in : kTypes) {
    for (const midbf_type out : kTypes) {
      expect_typed_product(wanted, k, tolerance, (in + out) % 3, in, out);
    }
  }
}

Problem masked_fio() {
  Problem problem = problems::make("fio1d", 1024);
  problem.x = problems::uniform(1, 1300, 0, 1, 7);
  problem.amplitude = [](const double* x, const double* xi) {
    return x[0] < 0.1 ? 0 : 1.0 / Complex(2 + x[0], xi[0] / 1000);
  };
  return problem;
}

TEST(Types, EachFactorizationTakesEveryOneAndRefusesToLoseAnything) {
  const Problem problem = masked_fio();
  for (const midbf_type type : kTypes) {
    const double tolerance = is_single_type(type) ? 5e-7 : 1e-9;
    const Options options = make_options(tolerance, MIDBF_METHOD_SHARED);
    check(midbf_options_set_real(options.get(), is_real_type(type) ? 1 : 0));
    check(midbf_options_set_single(options.get(), is_single_type(type) ? 1 : 0));
    const Factorization k = try_load(saved_bytes(factorize(phase_kernel(problem), options))).result;
    EXPECT_EQ(type_of(k), type);
    expect_all_types(is_real_type(type) ? real_part_of(problem) : problem, k, tolerance);
  }
}

TEST(Types, ServeTilesAndPatches) {
  for (const Problem& problem : {problems::slanted_mute(4200), problems::flagged_entry(1024)}) {
    const midbf_method asked = problem.x.size() < 4096 ? MIDBF_METHOD_SHARED : MIDBF_METHOD_AUTO;
    const Factorization k =
        factorize(phase_kernel(problem), single_options(real_options(make_options(1e-4, asked))));
    int64_t blocks = 0;
    check(midbf_factorization_get_block_count(k.get(), &blocks));
    EXPECT_GT(blocks, 1);
    expect_all_types(real_part_of(problem), k, 1e-4);
  }
}

TEST(Types, AToleranceThatSinglePrecisionCannotHoldIsRefused) {
  const Problem problem = masked_fio();
  EXPECT_EQ(try_factorize(phase_kernel(problem), single_options(make_options(4e-7))).status,
            MIDBF_ERROR_ARGUMENT);
  EXPECT_TRUE(message_has("single precision hold no less than 5e-07"));
}

TEST(Types, OverlapGoesByBytes) {
  const Problem problem = problems::make("fio1d", 16);
  const Factorization k =
      factorize(phase_kernel(problem), single_options(real_options(make_options(1e-3))));
  std::vector<double> room(32);
  const auto into = [&](double* output) {
    return midbf_factorization_apply_typed(k.get(), MIDBF_FORWARD, 1, MIDBF_TYPE_FLOAT, room.data(),
                                           16, MIDBF_TYPE_DOUBLE, output, 16);
  };
  EXPECT_EQ(into(&room[8]), MIDBF_SUCCESS);
  EXPECT_EQ(into(&room[7]), MIDBF_ERROR_ARGUMENT);
}

TEST(RealPart, ComesFromEveryKindOfAccessUnderBothChecks) {
  const Problem problem = problems::make("fio1d", 512);
  BlackBox box{problem};
  for (const Kernel& kernel :
       {phase_kernel(problem), entry_kernel(problem), lines_kernel(problem), matvec_kernel(box)}) {
    for (const midbf_check asked : {MIDBF_CHECK_COMPLETE, MIDBF_CHECK_SAMPLED}) {
      const Options options = real_options(make_options(1e-5, MIDBF_METHOD_SHARED));
      check(midbf_options_set_check(options.get(), asked));
      const Factorization k = factorize(kernel, options);
      expect_accurate(real_part_of(problem), k, 1e-5);
      EXPECT_GT(error_estimate(k), true_error(real_part_of(problem), k) / 3);
    }
  }
}

// An error that is small beside K is then large beside Re K.
TEST(RealPart, HoldsTheToleranceWhereItIsFarSmallerThanTheKernel) {
  const Problem faint{
      problems::grid({{3000, 0, 1}}), problems::grid({{3000, 0, 1}}),
      [](const double* x, const double* xi) { return 0.25 + 1e-4 * std::sin(9 * x[0] * xi[0]); }};
  for (const midbf_check asked : {MIDBF_CHECK_COMPLETE, MIDBF_CHECK_SAMPLED}) {
    const Options options = real_options(make_options(1e-3));
    check(midbf_options_set_check(options.get(), asked));
    expect_accurate(real_part_of(faint), factorize(phase_kernel(faint), options), 1e-3);
  }
}

TEST(RealPart, HoldsTheWeakRowsOfASineTransform) {
  constexpr int64_t kPoints = 4096;
  const Problem sine{problems::log_spaced(kPoints, 1e-2, kPoints / 2.0),
                     problems::uniform(1, kPoints, 0, 1, 3),
                     [](const double* k, const double* r) { return k[0] * r[0] - 0.25; }};
  const Factorization k = factorize(phase_kernel(sine), real_options(make_options(1e-4)));
  expect_accurate(real_part_of(sine), k, 1e-4);
  for (const int64_t row : {0, 100, 500}) {
    EXPECT_LE(spike_error(real_part_of(sine), k, MIDBF_TRANSPOSE, row), 1e-3) << row;
  }
}

}  // namespace
}  // namespace client
