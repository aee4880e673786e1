// The ranks of a test, and a client of midbf_mpi.h. Every rank runs every test, so no test may
// return early on one of them.
#pragma once

#include <gtest/gtest.h>
#include <midbf_mpi.h>

#include <memory>
#include <string>

#include "client/client.hpp"

namespace client {

int rank_in(MPI_Comm comm = MPI_COMM_WORLD);
int size_of(MPI_Comm comm = MPI_COMM_WORLD);
inline bool is_last_rank() { return rank_in() == size_of() - 1; }
double combined(double value, MPI_Op how, MPI_Comm comm = MPI_COMM_WORLD);

// How the caller divides a vector.
enum class Split { kEven, kGrowing, kAllOnFirst, kAllOnLast };

struct Slice {
  int64_t first = 0;
  int64_t size = 0;
};
Slice slice(int64_t length, Split split, MPI_Comm comm = MPI_COMM_WORLD);

struct DestroySpread {
  void operator()(midbf_mpi_factorization* k) const { midbf_mpi_factorization_destroy(k); }
};

// What midbf_mpi_factorize gives, whether it succeeds or not.
struct Spread {
  Spread(const Problem& problem, const Kernel& kernel, const Options& options,
         Split row_split = Split::kEven, Split column_split = Split::kEven,
         MPI_Comm comm = MPI_COMM_WORLD);

  midbf_mpi_factorization* get() const { return handle.get(); }
  int64_t statistic(midbf_statistic which) const;
  midbf_method method() const;
  double error_estimate() const;

  // From a whole vector to a whole vector, of which each rank passes and gets only its slice.
  Vector apply(midbf_operation operation, const Vector& input) const;
  // Against direct summation, on samples from the parts of all ranks.
  double true_error(midbf_operation operation) const;
  void expect_accurate(double tolerance) const;

  const Problem& problem;
  MPI_Comm comm;
  Slice rows;
  Slice columns;
  midbf_status status = MIDBF_SUCCESS;
  std::unique_ptr<midbf_mpi_factorization, DestroySpread> handle;
};

// One thread in each rank, since the ranks may already outnumber the cores.
Options rank_options(double tolerance, midbf_method method = MIDBF_METHOD_AUTO);

// Whether all ranks got this status and one message, of which `part` is a part.
testing::AssertionResult all_fail(midbf_status status, midbf_status expected,
                                  const std::string& part);

}  // namespace client
