! Making, applying, saving and loading factorizations.
module midbf_factorizations
  use midbf_arrays
  use midbf_kernels
  use midbf_messages
  use midbf_operators
  use midbf_option_sets
  implicit none
  private
  public :: factorization_handle

  ! Threads may share one. While it is empty, the functions that ask about it give -1.
  type, public, extends(linear_operator) :: midbf_factorization
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: shape(2) = -1
    type(extents) :: grids(2)
  contains
    procedure :: factorize, apply_arrays, save, load, save_buffer, load_buffer, destroy
    procedure :: rows, columns, grid, element_type, error_estimate, check, method, statistic
    procedure :: seconds, block_count, get_block
  end type

  ! One term of the sum that a factorization is.
  type, public :: midbf_block
    integer :: type = -1  ! a MIDBF_BLOCK_TYPE_*
    integer :: rank = 0
    integer, allocatable :: rows(:), columns(:)  ! in rising order
  end type

contains

  type(c_ptr) function factorization_handle(factorization)
    type(midbf_factorization), intent(in) :: factorization
    factorization_handle = factorization%handle
  end function

  ! Finishes a call that may have made a handle; with keep_inexact, a failed one may have too.
  subroutine adopt(self, status, stat, errmsg)
    class(midbf_factorization), intent(inout) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: m, n
    call finish(status, stat, errmsg)
    if (.not. c_associated(self%handle)) return
    call finish(c_factorization_get_shape(self%handle, m, n))
    self%shape = int([m, n])
    self%grids = [as_extents(self%grid(MIDBF_ROWS)), as_extents(self%grid(MIDBF_COLUMNS))]
  end subroutine

  subroutine factorize(self, kernel, options, stat, errmsg)
    class(midbf_factorization), intent(inout) :: self
    type(midbf_kernel), intent(in) :: kernel
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status
    call self%destroy()
    status = c_factorize(kernel_handle(kernel), options_handle(options), self%handle)
    call adopt(self, status, stat, errmsg)
  end subroutine

  subroutine apply_arrays(self, operation, input, output, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in) :: operation
    type(array), intent(in) :: input, output
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_checked(c_factorization_apply_typed, self%handle, self%grids, operation, input, &
                       output, stat, errmsg)
  end subroutine

  ! Trailing blanks are no part of a path.
  subroutine save(self, path, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_factorization_save(self%handle, trim(path)//c_null_char), stat, errmsg)
  end subroutine

  subroutine load(self, path, options, stat, errmsg)
    class(midbf_factorization), intent(inout) :: self
    character(*), intent(in) :: path
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status
    call self%destroy()
    status = c_factorization_load(trim(path)//c_null_char, options_handle(options), self%handle)
    call adopt(self, status, stat, errmsg)
  end subroutine

  subroutine save_buffer(self, buffer, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    integer(c_int8_t), allocatable, target, intent(out) :: buffer(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: bytes
    integer(c_int) :: status
    status = c_factorization_get_saved_size(self%handle, bytes)
    if (status == MIDBF_SUCCESS) then
      allocate (buffer(bytes))
      status = c_factorization_save_buffer(self%handle, c_loc(buffer), bytes)
    end if
    call finish(status, stat, errmsg)
  end subroutine

  subroutine load_buffer(self, buffer, options, stat, errmsg)
    class(midbf_factorization), intent(inout) :: self
    integer(c_int8_t), contiguous, target, intent(in) :: buffer(:)
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status
    call self%destroy()
    status = c_factorization_load_buffer(c_loc(buffer), size(buffer, kind=c_int64_t), &
                                         options_handle(options), self%handle)
    call adopt(self, status, stat, errmsg)
  end subroutine

  pure integer function rows(self)
    class(midbf_factorization), intent(in) :: self
    rows = self%shape(1)
  end function

  pure integer function columns(self)
    class(midbf_factorization), intent(in) :: self
    columns = self%shape(2)
  end function

  ! The shape of an image on one side: (n1, n2, ...) for points x(dimension, n1, n2, ...).
  function grid(self, side)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in) :: side
    integer, allocatable :: grid(:)
    integer(c_int64_t) :: axes, lengths(MIDBF_MAX_AXES)
    if (c_factorization_get_grid(self%handle, side, axes, lengths) == MIDBF_SUCCESS) then
      grid = int(lengths(axes:1:-1))  ! in C the last axis runs fastest
    else
      grid = [-1]
    end if
  end function

  ! The narrowest MIDBF_TYPE_* that an output may have.
  integer(c_int) function element_type(self) result(value)
    class(midbf_factorization), intent(in) :: self
    if (c_factorization_get_type(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  real(c_double) function error_estimate(self) result(value)
    class(midbf_factorization), intent(in) :: self
    if (c_factorization_get_error_estimate(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int) function check(self) result(value)
    class(midbf_factorization), intent(in) :: self
    if (c_factorization_get_check(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int) function method(self) result(value)
    class(midbf_factorization), intent(in) :: self
    if (c_factorization_get_method(self%handle, value) /= MIDBF_SUCCESS) value = -1
  end function

  integer(c_int64_t) function statistic(self, which) result(value)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in) :: which
    if (c_factorization_get_statistic(self%handle, which, value) /= MIDBF_SUCCESS) value = -1
  end function

  real(c_double) function seconds(self, stage) result(value)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in) :: stage
    if (c_factorization_get_seconds(self%handle, stage, value) /= MIDBF_SUCCESS) value = -1
  end function

  ! Of all blocks, or of those of one type.
  integer function block_count(self, type)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in), optional :: type
    integer(c_int64_t) :: count
    integer(c_int) :: status
    if (present(type)) then
      status = c_factorization_get_block_count_by_type(self%handle, type, count)
    else
      status = c_factorization_get_block_count(self%handle, count)
    end if
    block_count = -1
    if (status == MIDBF_SUCCESS) block_count = int(count)
  end function

  ! `number` is from 1 to block_count().
  subroutine get_block(self, number, block, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    integer, intent(in) :: number
    type(midbf_block), intent(out) :: block
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: i(:), j(:)
    integer(c_int64_t) :: b, rank, m, n
    integer(c_int) :: s
    b = wide(number) - 1
    s = c_factorization_get_block(self%handle, b, block%type, rank, m, n)
    call finish(s, stat, errmsg)
    if (s /= 0) return
    allocate (i(m), j(n), source=0_c_int64_t)
    s = c_factorization_get_block_indices(self%handle, b, MIDBF_ROWS, m, i)
    if (s == 0) s = c_factorization_get_block_indices(self%handle, b, MIDBF_COLUMNS, n, j)
    call finish(s, stat, errmsg)
    block%rank = int(rank)
    block%rows = int(i) + 1
    block%columns = int(j) + 1
  end subroutine

  subroutine destroy(self)
    class(midbf_factorization), intent(inout) :: self
    call c_factorization_destroy(self%handle)
    self%handle = c_null_ptr
    self%shape = -1
  end subroutine
end module
