// A private copy of the caller's communicator, so that the two never see each other's messages.
#pragma once

#include <mpi.h>

namespace midbf::distributed {

// Both refuse what MPI would end the program for.
void require_running_mpi();
MPI_Comm from_fortran(MPI_Fint handle);

// Throws unless `code` is MPI_SUCCESS. Other codes come back only if the caller's error handler,
// which the copy inherits, lets them.
void require_mpi(int code);

class Communicator {
 public:
  Communicator() = default;
  explicit Communicator(MPI_Comm original);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  MPI_Comm get() const { return comm_; }
  void swap(Communicator& other) noexcept;

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
};

}  // namespace midbf::distributed
