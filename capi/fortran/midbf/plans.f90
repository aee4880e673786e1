! The paths along which phases are unwrapped.
module midbf_recovery_plans
  use midbf_messages
  use midbf_option_sets
  use midbf_point_sets
  implicit none
  private
  public :: plan_handle

  type, public :: midbf_recovery_plan
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: shape(2) = 0
  contains
    procedure :: create, get_path, destroy
  end type

contains

  type(c_ptr) function plan_handle(plan)
    type(midbf_recovery_plan), intent(in), optional :: plan
    plan_handle = c_null_ptr
    if (present(plan)) plan_handle = plan%handle
  end function

  subroutine create(self, x, xi, options, stat, errmsg)
    class(midbf_recovery_plan), intent(inout) :: self
    type(midbf_points), intent(in) :: x, xi
    type(midbf_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    self%shape = [x%count(), xi%count()]
    call finish(c_recovery_plan_create(points_handle(x), points_handle(xi), &
                                       options_handle(options), self%handle), stat, errmsg)
  end subroutine

  ! One side's points in breadth-first order, and each point's parent. The root's is 0.
  subroutine get_path(self, side, order, parents, stat, errmsg)
    class(midbf_recovery_plan), intent(in) :: self
    integer, intent(in) :: side
    integer, allocatable, intent(out) :: order(:), parents(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_order(:), c_parents(:)
    integer(c_int64_t) :: count
    count = on_side(self%shape, side)
    allocate (c_order(count), c_parents(count), source=0_c_int64_t)
    call finish(c_recovery_plan_get_path(self%handle, side, count, c_order, c_parents), &
                stat, errmsg)
    order = int(c_order) + 1
    parents = int(c_parents) + 1
  end subroutine

  subroutine destroy(self)
    class(midbf_recovery_plan), intent(inout) :: self
    call c_recovery_plan_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine
end module
