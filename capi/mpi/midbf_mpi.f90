! The Fortran binding of libmidbf_mpi. Compile this file after midbf.f90, and `use midbf_mpi`, which
! brings all of `midbf` with it. midbf_mpi.h explains each call.
module midbf_mpi_factorizations
  use midbf_arrays
  use midbf_kernels
  use midbf_messages
  use midbf_operators
  use midbf_option_sets
  implicit none
  private

  ! One rank's part. While it is empty, the functions that ask about it give -1.
  type, public, extends(linear_operator) :: midbf_mpi_factorization
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: factorize, apply_arrays, destroy
    procedure :: element_type, error_estimate, check, method, statistic, seconds, block_count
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
    integer(c_int) function c_mpi_apply(handle, operation, count, input_type, input, input_stride, &
                                        output_type, output, output_stride) &
      bind(C, name="midbf_mpi_factorization_apply_typed")
      import
      type(c_ptr), value :: handle, input, output
      integer(c_int), value :: operation, input_type, output_type
      integer(c_int64_t), value :: count, input_stride, output_stride
    end function
    integer(c_int) function c_mpi_get_type(handle, type) &
      bind(C, name="midbf_mpi_factorization_get_type")
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(out) :: type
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
  subroutine apply_arrays(self, operation, input, output, stat, errmsg)
    class(midbf_mpi_factorization), intent(in) :: self
    integer, intent(in) :: operation
    type(array), intent(in) :: input, output
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status
    logical :: fit
    associate (f => input%shape, g => output%shape)
      fit = any(f%rank == [1, 2]) .and. any(g%rank == [1, 2]) .and. f%lengths(2) == g%lengths(2)
      ! The other ranks are waiting, and a count that C refuses releases them.
      status = c_mpi_apply(self%handle, operation, wide(merge(f%lengths(2), -1, fit)), input%type, &
                           input%address, wide(f%lengths(1)), output%type, output%address, &
                           wide(g%lengths(1)))
      if (fit) then
        call finish(status, stat, errmsg)
      else
        call fail(MIDBF_ERROR_ARGUMENT, "input has shape "//listed(as_shape(f))//" and output "// &
                  listed(as_shape(g))//"; give each a flat part, with one column for each vector", &
                  stat, errmsg)
      end if
    end associate
  end subroutine

  integer(c_int) function element_type(self) result(value)
    class(midbf_mpi_factorization), intent(in) :: self
    if (c_mpi_get_type(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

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
