// Runs the tests between MPI_Init and MPI_Finalize, and tries the library outside that span.
#include "world.hpp"

namespace {

bool refuses_without_mpi() {
  midbf_mpi_factorization* k = nullptr;
  return midbf_mpi_factorize(MPI_COMM_WORLD, nullptr, nullptr, 0, 0, &k) == MIDBF_ERROR_ARGUMENT &&
         midbf_mpi_factorize_fortran(0, nullptr, nullptr, 0, 0, &k) == MIDBF_ERROR_ARGUMENT &&
         std::string(midbf_last_message()).find("MPI_Init") != std::string::npos;
}

}  // namespace

int main(int argc, char** argv) {
  EXPECT_TRUE(refuses_without_mpi());
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  GTEST_FLAG_SET(brief, client::rank_in() != 0);
  testing::InitGoogleTest(&argc, argv);
  const int result = RUN_ALL_TESTS();

  const problems::Problem problem = problems::make("fio1d", 8);
  const client::Spread survivor(problem, client::phase_kernel(problem), client::rank_options(1e-6));
  MPI_Finalize();
  EXPECT_TRUE(refuses_without_mpi());
  EXPECT_EQ(midbf_mpi_factorization_apply(survivor.get(), MIDBF_FORWARD, 0, nullptr, 8, nullptr, 8),
            MIDBF_ERROR_ARGUMENT);
  return result != 0 || testing::UnitTest::GetInstance()->Failed() ? 1 : 0;
}
