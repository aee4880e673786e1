#include <mpi.h>
#include <zBPACK_wrapper.h>

#include <algorithm>
#include <cstring>

#include "butterflypack.hpp"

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
  z_c_bpack_set_I_option(options, "lrlevel", 100);   // a butterfly, not one low-rank block
  z_c_bpack_set_I_option(options, "xyzsort", 1);     // k-d trees
  z_c_bpack_set_I_option(options, "pat_comp", 3);    // from both ends towards the middle
  z_c_bpack_set_I_option(options, "knn", 0);         // no nearest neighbours among the proxies
  z_c_bpack_set_I_option(options, "verbosity", -1);  // any higher, and the build checks its error
  return setup;
}

double stored_bytes(Setup& setup) {
  constexpr double kBytesPerUnit = 1024e3;  // what ButterflyPACK calls a megabyte
  double units = 0;
  z_c_bpack_getstats(&setup.statistics, "Mem_Comp_for", &units);
  return units * kBytesPerUnit;
}

void entry(int* first, int* second, _Complex double* value, void* kernel) {
  const auto& [problem, rows, cols] = *static_cast<const SortedKernel*>(kernel);
  const int row = std::max(*first, *second);
  const int col = -std::min(*first, *second);
  const Complex result = problem->entry(rows[row - 1] - 1, cols[col - 1] - 1);
  std::memcpy(value, &result, sizeof result);
}

}  // namespace butterflypack
