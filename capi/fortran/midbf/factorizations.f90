! Making, applying, saving and loading factorizations.
module midbf_factorizations
  use midbf_kernels
  use midbf_messages
  use midbf_option_sets
  implicit none
  private

  ! Threads may share one. While it is empty, the functions that ask about it give -1.
  type, public :: midbf_factorization
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: extents(2) = -1
  contains
    procedure, private :: apply_vector, apply_matrix
    generic :: apply => apply_vector, apply_matrix
    procedure :: factorize, save, load, save_buffer, load_buffer, destroy
    procedure :: rows, columns, error_estimate, check, method, statistic, seconds
    procedure :: block_count, get_block
  end type

  ! One term of the sum that a factorization is.
  type, public :: midbf_block
    integer :: type = -1  ! a MIDBF_BLOCK_TYPE_*
    integer :: rank = 0
    integer, allocatable :: rows(:), columns(:)  ! in rising order
  end type

  ! The memory for applying one factorization: one for each concurrent caller.
  type, public :: midbf_workspace
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: extents(2) = -1
  contains
    procedure, private :: workspace_apply_vector, workspace_apply_matrix
    generic :: apply => workspace_apply_vector, workspace_apply_matrix
    procedure :: create => workspace_create
    procedure :: destroy => workspace_destroy
  end type

contains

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
    self%extents = int([m, n])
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

  ! Checks the shapes, and calls either of the C ABI's two apply functions.
  subroutine apply_with(c_apply, handle, extents, operation, input, input_shape, output, &
                        output_shape, stat, errmsg)
    procedure(c_factorization_apply) :: c_apply
    type(c_ptr), intent(in) :: handle
    integer, intent(in) :: extents(2), input_shape(:), output_shape(:)
    integer, intent(in), optional :: operation
    complex(c_double_complex), intent(in) :: input(*)
    complex(c_double_complex), intent(out) :: output(*)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: chosen, m, n
    chosen = MIDBF_FORWARD
    if (present(operation)) chosen = operation
    m = extents(merge(1, 2, chosen == MIDBF_FORWARD))
    n = extents(merge(2, 1, chosen == MIDBF_FORWARD))
    if (c_associated(handle)) then
      if (.not. has_shape("input", input_shape, [n, input_shape(2:)], stat, errmsg)) return
      if (.not. has_shape("output", output_shape, [m, input_shape(2:)], stat, errmsg)) return
    end if
    call finish(c_apply(handle, chosen, wide(product(input_shape(2:))), input, wide(n), output, &
                        wide(m)), stat, errmsg)
  end subroutine

  ! `operation` is MIDBF_FORWARD (the default), MIDBF_TRANSPOSE or MIDBF_ADJOINT.
  subroutine apply_vector(self, input, output, operation, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    complex(c_double_complex), intent(in) :: input(:)
    complex(c_double_complex), intent(out) :: output(:)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_with(c_factorization_apply, self%handle, self%extents, operation, input, &
                    shape(input), output, shape(output), stat, errmsg)
  end subroutine

  subroutine apply_matrix(self, input, output, operation, stat, errmsg)
    class(midbf_factorization), intent(in) :: self
    complex(c_double_complex), intent(in) :: input(:, :)
    complex(c_double_complex), intent(out) :: output(:, :)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_with(c_factorization_apply, self%handle, self%extents, operation, input, &
                    shape(input), output, shape(output), stat, errmsg)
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
    rows = self%extents(1)
  end function

  pure integer function columns(self)
    class(midbf_factorization), intent(in) :: self
    columns = self%extents(2)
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
    self%extents = -1
  end subroutine

  ! Makes room for `batch` vectors together, and `threads` threads (0: the factorization's count).
  subroutine workspace_create(self, factorization, batch, threads, stat, errmsg)
    class(midbf_workspace), intent(inout) :: self
    type(midbf_factorization), intent(in) :: factorization
    integer, intent(in) :: batch, threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    self%extents = factorization%extents
    call finish(c_workspace_create(factorization%handle, wide(batch), wide(threads), self%handle), &
                stat, errmsg)
  end subroutine

  subroutine workspace_apply_vector(self, input, output, operation, stat, errmsg)
    class(midbf_workspace), intent(inout) :: self
    complex(c_double_complex), intent(in) :: input(:)
    complex(c_double_complex), intent(out) :: output(:)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_with(c_workspace_apply, self%handle, self%extents, operation, input, &
                    shape(input), output, shape(output), stat, errmsg)
  end subroutine

  subroutine workspace_apply_matrix(self, input, output, operation, stat, errmsg)
    class(midbf_workspace), intent(inout) :: self
    complex(c_double_complex), intent(in) :: input(:, :)
    complex(c_double_complex), intent(out) :: output(:, :)
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_with(c_workspace_apply, self%handle, self%extents, operation, input, &
                    shape(input), output, shape(output), stat, errmsg)
  end subroutine

  subroutine workspace_destroy(self)
    class(midbf_workspace), intent(inout) :: self
    call c_workspace_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine
end module
