#include "distributed/communicator.hpp"

#include <array>
#include <utility>

#include "base/error.hpp"

namespace midbf::distributed {
namespace {

bool is_running() {
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

}  // namespace

void require_running_mpi() {
  require(is_running(), "MPI is not running; make this call between MPI_Init and MPI_Finalize");
}

MPI_Comm from_fortran(MPI_Fint handle) {
  require_running_mpi();
  MPI_Comm comm = MPI_Comm_f2c(handle);
  require(comm != MPI_Comm{}, "`comm` is ", handle,
          ", which is no communicator's Fortran handle; with mpi_f08, pass comm%MPI_VAL");
  return comm;
}

void require_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> words{};
  int length = 0;
  MPI_Error_string(code, words.data(), &length);
  fail(Status::kInternal, "MPI failed with \"", words.data(),
       "\"; the other ranks may not know, so end the job with MPI_Abort");
}

Communicator::Communicator(MPI_Comm original) {
  require_running_mpi();
  require(original != MPI_COMM_NULL,
          "`comm` is MPI_COMM_NULL; make this call only on the ranks of a communicator");
  int joins_two_groups = 0;
  require_mpi(MPI_Comm_test_inter(original, &joins_two_groups));
  require(joins_two_groups == 0,
          "`comm` is an intercommunicator; make one group of it with MPI_Intercomm_merge");
  require_mpi(MPI_Comm_dup(original, &comm_));
}

Communicator::~Communicator() {
  if (comm_ != MPI_COMM_NULL && is_running()) MPI_Comm_free(&comm_);
}

void Communicator::swap(Communicator& other) noexcept { std::swap(comm_, other.comm_); }

}  // namespace midbf::distributed
