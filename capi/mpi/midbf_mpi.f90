! The Fortran binding of libmidbf_mpi. Compile this file after midbf.f90, and `use midbf_mpi`, which
! brings all of `midbf` with it. midbf_mpi.h explains each call.
module midbf_mpi_factorizations
  use midbf_kernels
  use midbf_messages
  use midbf_option_sets
  implicit none
  private

  ! One rank's part. While it is empty, the functions that ask about it give -1.
  type, public :: midbf_mpi_factorization
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, private :: apply_vector, apply_matrix
    generic :: apply => apply_vector, apply_matrix
    procedure :: factorize, destroy, error_estimate, check, method, statistic, seconds, block_count
  end type

  interface
    integer(c_int) function c_mpi_factorize(comm, kernel, options, local_rows, local_columns, &
                                            handle) bind(C, name="midbf_mpi_factorize_fortran")
      import
      integer(c_int), value :: comm
      type(c_ptr), value :: kernel, options
      integer(c_int64_t), value :: local_rows, local_columns
      type(c_ptr), intent(out) :: handle
    end function
    subroutine c_mpi_destroy(handle) bind(C, name="midbf_mpi_factorization_destroy")
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_mpi_apply(handle, operation, count, input, input_stride, output, &
                                        output_stride) bind(C, name="midbf_mpi_factorization_apply")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count, input_stride, output_stride
      complex(c_double_complex), intent(in) :: input(*)
      complex(c_double_complex), intent(inout) :: output(*)
    end function
    integer(c_int) function c_mpi_get_error_estimate(handle, error) &
      bind(C, name="midbf_mpi_factorization_get_error_estimate")
      import
      type(c_ptr), value :: handle
      real(c_double), intent(out) :: error
    end function
    integer(c_int) function c_mpi_get_check(handle, check) &
      bind(C, name="midbf_mpi_factorization_get_check")
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(out) :: check
    end function
    integer(c_int) function c_mpi_get_method(handle, method) &
      bind(C, name="midbf_mpi_factorization_get_method")
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(out) :: method
    end function
    integer(c_int) function c_mpi_get_statistic(handle, statistic, number) &
      bind(C, name="midbf_mpi_factorization_get_statistic")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: statistic
      integer(c_int64_t), intent(out) :: number
    end function
    integer(c_int) function c_mpi_get_seconds(handle, stage, seconds) &
      bind(C, name="midbf_mpi_factorization_get_seconds")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: stage
      real(c_double), intent(out) :: seconds
    end function
    integer(c_int) function c_mpi_get_block_count_by_type(handle, type, count) &
      bind(C, name="midbf_mpi_factorization_get_block_count_by_type")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: type
      integer(c_int64_t), intent(out) :: count
    end function
  end interface

contains

  ! `comm` is the integer of `use mpi`, or comm%MPI_VAL with `use mpi_f08`.
  subroutine factorize(self, comm, kernel, local_rows, local_columns, options, stat, errmsg)
    class(midbf_mpi_factorization), intent(inout) :: self
    integer, intent(in) :: comm, local_rows, local_columns
    type(midbf_kernel), intent(in) :: kernel
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    call finish(c_mpi_factorize(int(comm, c_int), kernel_handle(kernel), options_handle(options), &
                                wide(local_rows), wide(local_columns), self%handle), stat, errmsg)
  end subroutine

  ! The first extents go to C as the strides. An array may therefore be longer than the part that it
  ! holds, and all ranks hear of one that is too short.
  subroutine apply_to(self, input, input_length, output, output_length, count, operation, stat, &
                      errmsg)
    class(midbf_mpi_factorization), intent(inout) :: self
    complex(c_double_complex), intent(in) :: input(*)
    complex(c_double_complex), intent(inout) :: output(*)
    integer, intent(in) :: input_length, output_length, count
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: chosen
    chosen = MIDBF_FORWARD
    if (present(operation)) chosen = operation
    call finish(c_mpi_apply(self%handle, chosen, wide(count), input, wide(input_length), output, &
                            wide(output_length)), stat, errmsg)
  end subroutine

  ! `operation` is MIDBF_FORWARD (the default), MIDBF_TRANSPOSE or MIDBF_ADJOINT.
  subroutine apply_vector(self, input, output, operation, stat, errmsg)
    class(midbf_mpi_factorization), intent(inout) :: self
    complex(c_double_complex), intent(in) :: input(:)
    complex(c_double_complex), intent(inout) :: output(:)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_to(self, input, size(input), output, size(output), 1, operation, stat, errmsg)
  end subroutine

  subroutine apply_matrix(self, input, output, operation, stat, errmsg)
    class(midbf_mpi_factorization), intent(inout) :: self
    complex(c_double_complex), intent(in) :: input(:, :)
    complex(c_double_complex), intent(inout) :: output(:, :)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: ignored
    if (size(input, 2) == size(output, 2)) then
      call apply_to(self, input, size(input, 1), output, size(output, 1), size(input, 2), &
                    operation, stat, errmsg)
    else
      ! The other ranks are waiting, and a count that C refuses releases them.
      call apply_to(self, input, 0, output, 0, -1, operation, ignored)
      call fail(MIDBF_ERROR_ARGUMENT, "input and output differ in their numbers of columns; "// &
                "give each one column for each vector", stat, errmsg)
    end if
  end subroutine

  real(c_double) function error_estimate(self) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    if (c_mpi_get_error_estimate(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int) function check(self) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    if (c_mpi_get_check(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int) function method(self) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    if (c_mpi_get_method(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int64_t) function statistic(self, which) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    integer, intent(in) :: which
    if (c_mpi_get_statistic(self%handle, which, value) /= MIDBF_SUCCESS) value = -1
  end function

  real(c_double) function seconds(self, stage) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    integer, intent(in) :: stage
    if (c_mpi_get_seconds(self%handle, stage, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer function block_count(self, type)
    class(midbf_mpi_factorization), intent(in) :: self
    integer, intent(in) :: type
    integer(c_int64_t) :: count
    if (c_mpi_get_block_count_by_type(self%handle, type, count) /= MIDBF_SUCCESS) count = -1
    block_count = int(count)
  end function

  subroutine destroy(self)
    class(midbf_mpi_factorization), intent(inout) :: self
    call c_mpi_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine
end module

module midbf_mpi
  use midbf
  use midbf_mpi_factorizations, only: midbf_mpi_factorization
  implicit none
end module
