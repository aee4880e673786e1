#include <mpi.h>
#include <zBPACK_wrapper.h>

#include "../record.hpp"
#include "butterflypack.hpp"
#include "problems/quick_cis.hpp"

namespace butterflypack {

Setup set_up(const Settings& settings) {
  Setup setup;
  int process_count = 1;
  int rank = 0;
  MPI_Fint communicator = MPI_Comm_c2f(MPI_COMM_SELF);
  z_c_bpack_createptree(&process_count, &rank, &communicator, &setup.processes);
  z_c_bpack_createstats(&setup.statistics);
  z_c_bpack_createoption(&setup.options);

  void** options = &setup.options;
  z_c_bpack_set_D_option(options, "tol_comp", settings.tol);
  z_c_bpack_set_D_option(options, "sample_para", settings.sampling);
  z_c_bpack_set_D_option(options, "sample_para_outer", settings.sampling);
  z_c_bpack_set_I_option(options, "nmin_leaf", settings.leaf);
  z_c_bpack_set_I_option(options, "lrlevel", 100);     // a butterfly, not one low-rank block
  z_c_bpack_set_I_option(options, "xyzsort", 1);       // k-d trees
  z_c_bpack_set_I_option(options, "pat_comp", 3);      // from both ends towards the middle
  z_c_bpack_set_I_option(options, "knn", 0);           // no nearest neighbours among the proxies
  z_c_bpack_set_I_option(options, "verbosity", -1);    // any higher, and the build checks its error
  z_c_bpack_set_I_option(options, "elem_extract", 2);  // blocks, without communication
  return setup;
}

double stored_bytes(Setup& setup) {
  constexpr double kBytesPerUnit = 1024e3;  // what ButterflyPACK calls a megabyte
  double compressed = 0;
  double dense = 0;
  z_c_bpack_getstats(&setup.statistics, "Mem_Comp_for", &compressed);
  z_c_bpack_getstats(&setup.statistics, "Mem_Direct_for", &dense);
  return (compressed + dense) * kBytesPerUnit;
}

void fill_block(int m, const int* rows, int n, const int* cols, Complex* block, void* kernel) {
  SortedKernel& sorted = *static_cast<SortedKernel*>(kernel);
  const problems::Problem& problem = *sorted.problem;
  sorted.seconds += bench::timed([&] {
    std::vector<int64_t> points(m);
    std::vector<double> turns(m);
    for (int i = 0; i < m; ++i) points[i] = sorted.rows[rows[i] - 1] - 1;
    for (int j = 0; j < n; ++j) {
      // The call that feeds libmidbf.
      const int64_t column = sorted.cols[cols[j] - 1] - 1;
      problem.phases(points, {&column, 1}, turns.data());
      for (int i = 0; i < m; ++i) block[i] = problems::quick_cis(turns[i]);
      for (int i = 0; i < m && problem.amplitude; ++i) {
        block[i] *= problem.amplitude(problem.x[points[i]], problem.xi[column]);
      }
      block += m;
    }
  });
}

}  // namespace butterflypack
