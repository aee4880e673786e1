! The user's callbacks, and the bind(C) procedures that stand between them and the library.
module midbf_callbacks
  use, intrinsic :: iso_c_binding
  use midbf_abi, only: c_progress_get_stage, c_progress_get_overall, c_progress_get_forecast
  implicit none

  integer(c_int), parameter :: MIDBF_CALLBACK_OK = int(z'4F4B', c_int)

  ! How far a call has got.
  type :: midbf_progress
    integer :: stage = 0
    real(c_double) :: fraction = 0  ! of that stage
    real(c_double) :: overall = 0  ! of the whole call; it never falls
    real(c_double) :: forecast = 0  ! the build's expected cost in direct sums; 0 until it is known
  end type

  ! Each returns .true. to go on. Make them module procedures: internal ones need an executable
  ! stack. `context` is what was given along with the callback.
  abstract interface
    ! block(i, j) is the phase at (rows(i), columns(j)).
    logical function midbf_phase_callback(context, rows, columns, block)
      import
      class(*), intent(inout) :: context
      integer, intent(in) :: rows(:), columns(:)
      real(c_double), intent(out) :: block(:, :)
    end function
    ! The same for the kernel's entries, or its amplitude.
    logical function midbf_entry_callback(context, rows, columns, block)
      import
      class(*), intent(inout) :: context
      integer, intent(in) :: rows(:), columns(:)
      complex(c_double_complex), intent(out) :: block(:, :)
    end function
    ! Applies an operator to each column of `input`.
    logical function midbf_matvec_callback(context, input, output)
      import
      class(*), intent(inout) :: context
      complex(c_double_complex), intent(in) :: input(:, :)
      complex(c_double_complex), intent(out) :: output(:, :)
    end function
    ! lines(:, k) is the whole row or column indices(k) of the phase.
    logical function midbf_lines_callback(context, side, indices, lines)
      import
      class(*), intent(inout) :: context
      integer, intent(in) :: side, indices(:)
      real(c_double), intent(out) :: lines(:, :)
    end function
    logical function midbf_progress_callback(context, stage, fraction)
      import
      class(*), intent(inout) :: context
      integer, intent(in) :: stage
      real(c_double), intent(in) :: fraction
    end function
    logical function midbf_monitor_callback(context, progress)
      import
      class(*), intent(inout) :: context
      type(midbf_progress), intent(in) :: progress
    end function
  end interface

  ! What the C context points to.
  type :: closure
    procedure(midbf_phase_callback), pointer, nopass :: phase => null()
    procedure(midbf_entry_callback), pointer, nopass :: entries => null()
    procedure(midbf_matvec_callback), pointer, nopass :: forward => null(), backward => null()
    procedure(midbf_lines_callback), pointer, nopass :: lines => null()
    procedure(midbf_progress_callback), pointer, nopass :: progress => null()
    procedure(midbf_monitor_callback), pointer, nopass :: monitor => null()
    class(*), pointer :: context => null()
    integer :: no_context = 0
    integer :: shape(2) = 0
  end type

contains

  ! Points `self` at a closure with this context, and allocates one if need be.
  subroutine enclose(self, context)
    type(closure), pointer, intent(inout) :: self
    class(*), target, optional :: context
    if (.not. associated(self)) allocate (self)
    self%context => self%no_context
    if (present(context)) self%context => context
  end subroutine

  function closure_at(address) result(self)
    type(c_ptr), intent(in) :: address
    type(closure), pointer :: self
    call c_f_pointer(address, self)
  end function

  integer(c_int) function verdict(ok)
    logical, intent(in) :: ok
    verdict = merge(MIDBF_CALLBACK_OK, 0_c_int, ok)
  end function

  recursive integer(c_int) function on_phase(context, m, rows, n, columns, block) &
      bind(C, name="midbf_fortran_on_phase")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: m, n
    integer(c_int64_t), intent(in) :: rows(m), columns(n)
    real(c_double), intent(out) :: block(m, n)
    type(closure), pointer :: self
    self => closure_at(context)
    on_phase = verdict(self%phase(self%context, int(rows) + 1, int(columns) + 1, block))
  end function

  recursive integer(c_int) function on_entry(context, m, rows, n, columns, block) &
      bind(C, name="midbf_fortran_on_entry")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: m, n
    integer(c_int64_t), intent(in) :: rows(m), columns(n)
    complex(c_double_complex), intent(out) :: block(m, n)
    type(closure), pointer :: self
    self => closure_at(context)
    on_entry = verdict(self%entries(self%context, int(rows) + 1, int(columns) + 1, block))
  end function

  ! Calls `matvec`, whose input has a value for each point on side `from`: 1 for x, 2 for xi.
  recursive integer(c_int) function multiply(self, matvec, from, count, input, output)
    type(closure), intent(in) :: self
    procedure(midbf_matvec_callback) :: matvec
    integer, intent(in) :: from
    integer(c_int64_t), intent(in) :: count
    complex(c_double_complex), intent(in) :: input(self%shape(from), count)
    complex(c_double_complex), intent(out) :: output(self%shape(3 - from), count)
    multiply = verdict(matvec(self%context, input, output))
  end function

  recursive integer(c_int) function on_matvec(context, count, input, output) &
      bind(C, name="midbf_fortran_on_matvec")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    complex(c_double_complex), intent(in) :: input(*)
    complex(c_double_complex), intent(out) :: output(*)
    type(closure), pointer :: self
    self => closure_at(context)
    on_matvec = multiply(self, self%forward, 2, count, input, output)
  end function

  recursive integer(c_int) function on_backward_matvec(context, count, input, output) &
      bind(C, name="midbf_fortran_on_backward_matvec")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    complex(c_double_complex), intent(in) :: input(*)
    complex(c_double_complex), intent(out) :: output(*)
    type(closure), pointer :: self
    self => closure_at(context)
    on_backward_matvec = multiply(self, self%backward, 1, count, input, output)
  end function

  recursive integer(c_int) function on_lines(context, side, count, indices, lines) &
      bind(C, name="midbf_fortran_on_lines")
    type(c_ptr), value :: context
    integer(c_int), value :: side
    integer(c_int64_t), value :: count
    integer(c_int64_t), intent(in) :: indices(count)
    real(c_double), intent(out), target :: lines(*)
    real(c_double), pointer :: matrix(:, :)
    type(closure), pointer :: self
    self => closure_at(context)
    matrix(1:self%shape(2 - side), 1:count) => lines(:self%shape(2 - side)*count)
    on_lines = verdict(self%lines(self%context, side, int(indices) + 1, matrix))
  end function

  recursive integer(c_int) function on_progress(context, stage, fraction) &
      bind(C, name="midbf_fortran_on_progress")
    type(c_ptr), value :: context
    integer(c_int), value :: stage
    real(c_double), value :: fraction
    type(closure), pointer :: self
    self => closure_at(context)
    on_progress = verdict(self%progress(self%context, stage, fraction))
  end function

  recursive integer(c_int) function on_monitor(context, progress) &
      bind(C, name="midbf_fortran_on_monitor")
    type(c_ptr), value :: context, progress
    type(closure), pointer :: self
    type(midbf_progress) :: now
    self => closure_at(context)
    on_monitor = verdict(.false.)
    if (c_progress_get_stage(progress, now%stage, now%fraction) /= 0) return
    if (c_progress_get_overall(progress, now%overall) /= 0) return
    if (c_progress_get_forecast(progress, now%forecast) /= 0) return
    on_monitor = verdict(self%monitor(self%context, now))
  end function
end module
