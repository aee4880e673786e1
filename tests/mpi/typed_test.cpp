// Re K and typed vectors, through each kind of divided block.
#include "client/typed.hpp"

#include "problems/irregular.hpp"
#include "world.hpp"

namespace client {
namespace {

Vector slice_of(const Vector& whole, Slice own) {
  return {whole.begin() + own.first, whole.begin() + own.first + own.size};
}

void expect_real_and_single(const Problem& problem, midbf_method method) {
  const Spread k(problem, phase_kernel(problem),
                 single_options(real_options(rank_options(1e-4, method))), Split::kGrowing,
                 Split::kAllOnLast);
  midbf_type type = 0;
  check(midbf_mpi_factorization_get_type(k.get(), &type));
  EXPECT_EQ(type, MIDBF_TYPE_FLOAT);
  for (const midbf_type both : kTypes) {
    const Vector f = TypedArray(both, problems::random_vector(problem.xi.size())).values();
    const Vector g = k.apply(MIDBF_FORWARD, f);
    EXPECT_LE(sampled_error(real_part_of(problem), problems::Op::kForward, f, g, 32), 1e-4);
    TypedArray input(both, slice_of(f, k.columns));
    TypedArray output(both, Vector(k.rows.size, 42));
    check(midbf_mpi_factorization_apply_typed(k.get(), MIDBF_FORWARD, 1, both, input.data(),
                                              k.columns.size, both, output.data(), k.rows.size));
    EXPECT_LE(problems::relative_error(output.values(), slice_of(g, k.rows)), 2e-7);
  }
}

TEST(Typed, AButterflyWithAPatch) {
  expect_real_and_single(problems::flagged_entry(1024), MIDBF_METHOD_SHARED);
}

TEST(Typed, APartition) { expect_real_and_single(problems::slanted_mute(4200), MIDBF_METHOD_AUTO); }

TEST(Typed, RanksMustAgree) {
  if (size_of() == 1) GTEST_SKIP() << "one rank agrees with itself";
  const Problem problem = problems::make("fio1d", 64);
  const Options options = rank_options(1e-4);
  check(midbf_options_set_real(options.get(), is_last_rank() ? 1 : 0));
  EXPECT_TRUE(all_fail(Spread(problem, phase_kernel(problem), options).status, MIDBF_ERROR_ARGUMENT,
                       "`real`"));
  const Spread k(problem, phase_kernel(problem), real_options(rank_options(1e-4)));
  Vector f(64);
  Vector g(64);
  EXPECT_TRUE(all_fail(
      midbf_mpi_factorization_apply_typed(
          k.get(), MIDBF_FORWARD, 1, is_last_rank() ? MIDBF_TYPE_DOUBLE : MIDBF_TYPE_COMPLEX_DOUBLE,
          f.data(), 64, MIDBF_TYPE_COMPLEX_DOUBLE, g.data(), 64),
      MIDBF_ERROR_ARGUMENT, "`input_type`"));
}

}  // namespace
}  // namespace client
