! The Fortran binding of libmidbf. Compile this one file with your program, and `use midbf`.
!
! Indices start at 1. Points are x(count), x(dimension, count) or a grid x(dimension, n1, n2, ...).
! A vector is f(count) or an image f(n1, n2, ...), and several take one more axis at the end.
!
! As with ALLOCATE, every subroutine that can fail takes `stat` and `errmsg`, and stops the program
! with the message if `stat` is absent. An object is freed by its `destroy`, which may be called
! twice; do not copy one by assignment. midbf.h explains each call.
include "midbf/abi.f90"
include "midbf/constants.f90"
include "midbf/messages.f90"
include "midbf/callbacks.f90"
include "midbf/options.f90"
include "midbf/points.f90"
include "midbf/plans.f90"
include "midbf/kernels.f90"
include "midbf/arrays.f90"
include "midbf_operators.f90"
include "midbf/factorizations.f90"
include "midbf/workspaces.f90"

module midbf
  use midbf_constants
  use midbf_messages, only: midbf_version, midbf_instruction_set, midbf_last_cause, &
                            midbf_last_error_reached
  use midbf_callbacks, only: midbf_phase_callback, midbf_entry_callback, midbf_matvec_callback, &
                             midbf_lines_callback, midbf_progress_callback, &
                             midbf_monitor_callback, midbf_progress
  use midbf_option_sets, only: midbf_options
  use midbf_point_sets, only: midbf_points
  use midbf_recovery_plans, only: midbf_recovery_plan
  use midbf_kernels, only: midbf_kernel
  use midbf_factorizations, only: midbf_factorization, midbf_block
  use midbf_workspaces, only: midbf_workspace
  implicit none
end module
