// The functions of midbf_mpi.h. A collective one checks its arguments within Team::run, so that all
// ranks hear of a bad one.
#include "distributed/factorization.hpp"

#include <midbf_mpi.h>

#include <memory>
#include <optional>

#include "distributed/communicator.hpp"
#include "handles.hpp"
#include "host.hpp"
#include "statistic.hpp"
#include "vectors.hpp"

using namespace midbf;
using namespace midbf::capi;
using namespace midbf::distributed;

struct midbf_mpi_factorization {
  Communicator communicator;
  std::optional<TeamFactorization> value;
};

namespace {

const Factorization& local_of(const midbf_mpi_factorization* factorization) {
  return given(factorization, "factorization").value->local();
}

void factorize_on(MPI_Comm comm, const midbf_kernel* kernel, const midbf_options* options,
                  const Both<Index>& sizes, midbf_mpi_factorization** factorization) {
  Communicator communicator(comm);
  Team team(communicator.get());
  std::unique_ptr<midbf_mpi_factorization> made;
  team.run([&] {
    require_same_version();
    given(factorization, "factorization");
    const SharedKernel source = given(kernel, "kernel").value();
    in_range(sizes[kRows], 0, source->size(kRows), "local_rows");
    in_range(sizes[kColumns], 0, source->size(kColumns), "local_columns");
    made = std::make_unique<midbf_mpi_factorization>();
    made->value.emplace(team, *source, options_of(options), sizes);
  });
  made->communicator.swap(communicator);
  *factorization = made.release();
  if (const auto& shortfall = (*factorization)->value->shortfall()) throw Error(*shortfall);
}

}  // namespace

midbf_status midbf_mpi_factorize(MPI_Comm comm, const midbf_kernel* kernel,
                                 const midbf_options* options, int64_t local_rows,
                                 int64_t local_columns, midbf_mpi_factorization** factorization) {
  if (factorization != nullptr) *factorization = nullptr;
  return guard(__func__, [&] {
    factorize_on(comm, kernel, options, {local_rows, local_columns}, factorization);
  });
}

midbf_status midbf_mpi_factorize_fortran(MPI_Fint comm, const midbf_kernel* kernel,
                                         const midbf_options* options, int64_t local_rows,
                                         int64_t local_columns,
                                         midbf_mpi_factorization** factorization) {
  if (factorization != nullptr) *factorization = nullptr;
  return guard(__func__, [&] {
    factorize_on(from_fortran(comm), kernel, options, {local_rows, local_columns}, factorization);
  });
}

void midbf_mpi_factorization_destroy(midbf_mpi_factorization* factorization) {
  delete factorization;
}

midbf_status midbf_mpi_factorization_apply(midbf_mpi_factorization* factorization,
                                           midbf_operation operation, int64_t count,
                                           const midbf_complex* input, int64_t input_stride,
                                           midbf_complex* output, int64_t output_stride) {
  return guard(__func__, [&] {
    Team team(given(factorization, "factorization").communicator.get());
    team.run([&] {
      TeamFactorization& divided = *factorization->value;
      Vectors vectors = checked_vectors(divided.local().sum.shape, operation_of(operation), count,
                                        input, input_stride, output, output_stride);
      // A rank with two empty parts still works on its boxes.
      vectors.input.columns = vectors.output.columns = count;
      divided.apply(team, operation_of(operation), vectors.input, vectors.output);
    });
  });
}

midbf_status midbf_mpi_factorization_get_error_estimate(
    const midbf_mpi_factorization* factorization, double* error) {
  return guard(__func__, [&] { given(error, "error") = local_of(factorization).error; });
}

midbf_status midbf_mpi_factorization_get_check(const midbf_mpi_factorization* factorization,
                                               midbf_check* check) {
  return guard(__func__, [&] {
    given(check, "check") = static_cast<midbf_check>(local_of(factorization).check);
  });
}

midbf_status midbf_mpi_factorization_get_method(const midbf_mpi_factorization* factorization,
                                                midbf_method* method) {
  return guard(__func__, [&] {
    given(method, "method") = static_cast<midbf_method>(local_of(factorization).method);
  });
}

midbf_status midbf_mpi_factorization_get_statistic(const midbf_mpi_factorization* factorization,
                                                   midbf_statistic statistic, int64_t* value) {
  return guard(__func__,
               [&] { given(value, "value") = statistic_of(local_of(factorization), statistic); });
}

midbf_status midbf_mpi_factorization_get_seconds(const midbf_mpi_factorization* factorization,
                                                 midbf_stage stage, double* seconds) {
  return guard(__func__, [&] {
    given(seconds, "seconds") =
        local_of(factorization).seconds[in_range(stage, 0, kStageCount - 1, "stage")];
  });
}

midbf_status midbf_mpi_factorization_get_block_count_by_type(
    const midbf_mpi_factorization* factorization, midbf_block_type type, int64_t* count) {
  return guard(__func__, [&] {
    given(count, "count") = blocks_of_type(Inventory(local_of(factorization).sum), type);
  });
}
