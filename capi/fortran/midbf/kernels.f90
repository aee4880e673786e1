! The ways to read K, and recovery by itself. A context needs the TARGET attribute, and must last
! as long as the kernel.
module midbf_kernels
  use midbf_callbacks
  use midbf_messages
  use midbf_option_sets
  use midbf_recovery_plans
  use midbf_point_sets
  implicit none
  private
  public :: kernel_handle

  type, public :: midbf_kernel
    private
    type(c_ptr) :: handle = c_null_ptr
    type(closure), pointer :: source => null(), amplitude => null()
    integer :: shape(2) = 0
    integer(c_int64_t) :: ranks(2) = 0  ! of a recovered phase and amplitude
  contains
    procedure :: create_phase, create_entries, create_matvec, create_phase_lines
    procedure :: create_phase_samples, create_phase_factors, set_amplitude, set_thread_safe
    procedure :: set_phase_unit, set_coincident
    procedure :: recover, evaluate, get_phase_factors, get_amplitude_factors, get_scales
    procedure :: get_pieces, error_estimate, destroy
  end type

contains

  type(c_ptr) function kernel_handle(kernel)
    type(midbf_kernel), intent(in) :: kernel
    kernel_handle = kernel%handle
  end function

  subroutine reset(self, x, xi, context)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    class(*), target, optional :: context
    call self%destroy()
    self%shape = [x%count(), xi%count()]
    call enclose(self%source, context)
    self%source%shape = self%shape
  end subroutine

  subroutine create_phase(self, x, xi, phase, context, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    procedure(midbf_phase_callback) :: phase
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi, context)
    self%source%phase => phase
    call finish(c_kernel_create_phase(points_handle(x), points_handle(xi), &
                c_funloc(on_phase), c_loc(self%source), self%handle), stat, errmsg)
  end subroutine

  subroutine create_entries(self, x, xi, entries, context, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    procedure(midbf_entry_callback) :: entries
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi, context)
    self%source%entries => entries
    call finish(c_kernel_create_entries(points_handle(x), points_handle(xi), &
                c_funloc(on_entry), c_loc(self%source), self%handle), stat, errmsg)
  end subroutine

  subroutine create_phase_lines(self, x, xi, lines, context, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    procedure(midbf_lines_callback) :: lines
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi, context)
    self%source%lines => lines
    call finish(c_kernel_create_phase_lines(points_handle(x), points_handle(xi), &
                c_funloc(on_lines), c_loc(self%source), self%handle), stat, errmsg)
  end subroutine

  ! `backward` applies `backward_operation`: MIDBF_TRANSPOSE or MIDBF_ADJOINT.
  subroutine create_matvec(self, x, xi, forward, backward, backward_operation, context, stat, &
                           errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    procedure(midbf_matvec_callback) :: forward, backward
    integer, intent(in) :: backward_operation
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi, context)
    self%source%forward => forward
    self%source%backward => backward
    call finish(c_kernel_create_matvec(points_handle(x), points_handle(xi), c_funloc(on_matvec), &
                c_funloc(on_backward_matvec), backward_operation, c_loc(self%source), &
                self%handle), stat, errmsg)
  end subroutine

  ! row_phases(:, k) is row rows(k) of the phase, and column_phases(:, k) is column columns(k).
  subroutine create_phase_samples(self, x, xi, rows, row_phases, columns, column_phases, stat, &
                                  errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    integer, intent(in) :: rows(:), columns(:)
    real(c_double), intent(in) :: row_phases(:, :), column_phases(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi)
    if (.not. has_shape("row_phases", shape(row_phases), [xi%count(), size(rows)], stat, errmsg)) &
      return
    if (.not. has_shape("column_phases", shape(column_phases), [x%count(), size(columns)], stat, &
                        errmsg)) return
    call finish(c_kernel_create_phase_samples(points_handle(x), points_handle(xi), &
                wide(size(rows)), wide(rows) - 1, row_phases, wide(size(columns)), &
                wide(columns) - 1, column_phases, self%handle), stat, errmsg)
  end subroutine

  ! The phase at (i, j) is dot_product(u(:, i), v(:, j)).
  subroutine create_phase_factors(self, x, xi, u, v, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    real(c_double), intent(in) :: u(:, :), v(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reset(self, x, xi)
    if (.not. has_shape("u", shape(u), [size(u, 1), x%count()], stat, errmsg)) return
    if (.not. has_shape("v", shape(v), [size(u, 1), xi%count()], stat, errmsg)) return
    call finish(c_kernel_create_phase_factors(points_handle(x), points_handle(xi), &
                wide(size(u, 1)), u, v, self%handle), stat, errmsg)
  end subroutine

  subroutine set_amplitude(self, amplitude, context, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    procedure(midbf_entry_callback) :: amplitude
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call enclose(self%amplitude, context)
    self%amplitude%entries => amplitude
    call finish(c_kernel_set_amplitude(self%handle, c_funloc(on_entry), c_loc(self%amplitude)), &
                stat, errmsg)
  end subroutine

  ! `unit` is MIDBF_UNIT_TURNS (the default) or MIDBF_UNIT_RADIANS.
  subroutine set_phase_unit(self, unit, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    integer, intent(in) :: unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_kernel_set_phase_unit(self%handle, unit), stat, errmsg)
  end subroutine

  ! The entry wherever x and xi are the same point. Without `value`, it is removed.
  subroutine set_coincident(self, value, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    complex(c_double_complex), intent(in), optional :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_kernel_set_coincident(self%handle, value), stat, errmsg)
  end subroutine

  subroutine set_thread_safe(self, thread_safe, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    logical, intent(in) :: thread_safe
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_kernel_set_thread_safe(self%handle, merge(1, 0, thread_safe)), stat, errmsg)
  end subroutine

  subroutine evaluate(self, rows, columns, block, stat, errmsg)
    class(midbf_kernel), intent(in) :: self
    integer, intent(in) :: rows(:), columns(:)
    complex(c_double_complex), intent(out) :: block(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. has_shape("block", shape(block), [size(rows), size(columns)], stat, errmsg)) return
    call finish(c_kernel_evaluate(self%handle, wide(size(rows)), wide(rows) - 1, &
                wide(size(columns)), wide(columns) - 1, block), stat, errmsg)
  end subroutine

  ! Makes `self` the low-rank form of another kernel. The procedures below read it.
  subroutine recover(self, kernel, plan, options, stat, errmsg)
    class(midbf_kernel), intent(inout) :: self
    type(midbf_kernel), intent(in) :: kernel
    type(midbf_recovery_plan), intent(in), optional :: plan
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    self%shape = kernel%shape
    call finish(c_recover(kernel%handle, plan_handle(plan), options_handle(options), self%handle), &
                stat, errmsg)
    if (.not. c_associated(self%handle)) return
    call finish(c_kernel_get_ranks(self%handle, self%ranks(1), self%ranks(2)))
  end subroutine

  ! u or v, as factors(rank, count).
  subroutine get_phase_factors(self, side, factors, stat, errmsg)
    class(midbf_kernel), intent(in) :: self
    integer, intent(in) :: side
    real(c_double), allocatable, intent(out) :: factors(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    allocate (factors(self%ranks(1), on_side(self%shape, side)))
    call finish(c_kernel_get_phase_factors(self%handle, side, self%ranks(1), &
                on_side(self%shape, side), factors), stat, errmsg)
  end subroutine

  ! p or q. Their rank is 0 where the scales are all of the amplitude.
  subroutine get_amplitude_factors(self, side, factors, stat, errmsg)
    class(midbf_kernel), intent(in) :: self
    integer, intent(in) :: side
    complex(c_double_complex), allocatable, intent(out) :: factors(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    allocate (factors(self%ranks(2), on_side(self%shape, side)))
    call finish(c_kernel_get_amplitude_factors(self%handle, side, self%ranks(2), &
                on_side(self%shape, side), factors), stat, errmsg)
  end subroutine

  subroutine get_scales(self, side, scales, stat, errmsg)
    class(midbf_kernel), intent(in) :: self
    integer, intent(in) :: side
    complex(c_double_complex), allocatable, intent(out) :: scales(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    allocate (scales(on_side(self%shape, side)))
    call finish(c_kernel_get_scales(self%handle, side, wide(size(scales)), scales), stat, errmsg)
  end subroutine

  ! For each point, the number of its piece, from 1.
  subroutine get_pieces(self, side, pieces, stat, errmsg)
    class(midbf_kernel), intent(in) :: self
    integer, intent(in) :: side
    integer, allocatable, intent(out) :: pieces(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: numbers(:)
    allocate (numbers(on_side(self%shape, side)), source=0_c_int64_t)
    call finish(c_kernel_get_pieces(self%handle, side, wide(size(numbers)), numbers), stat, errmsg)
    pieces = int(numbers) + 1
  end subroutine

  ! Negative unless the kernel is a recovered one.
  real(c_double) function error_estimate(self) result(error)
    class(midbf_kernel), intent(in) :: self
    if (c_kernel_get_error_estimate(self%handle, error) /= MIDBF_SUCCESS) error = -1
  end function

  subroutine destroy(self)
    class(midbf_kernel), intent(inout) :: self
    call c_kernel_destroy(self%handle)
    self%handle = c_null_ptr
    self%ranks = 0
    if (associated(self%source)) deallocate (self%source)
    if (associated(self%amplitude)) deallocate (self%amplitude)
  end subroutine
end module
