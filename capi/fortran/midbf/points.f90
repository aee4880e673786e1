! The points on one side of a kernel.
module midbf_point_sets
  use midbf_messages
  implicit none
  private
  public :: points_handle

  type, public :: midbf_points
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: size = 0
  contains
    procedure, private :: create_on_line, create_in_space, create_grid2, create_grid3, create_grid4
    generic :: create => create_on_line, create_in_space, create_grid2, create_grid3, create_grid4
    procedure :: count => points_count
    procedure :: destroy
  end type

contains

  type(c_ptr) function points_handle(points)
    type(midbf_points), intent(in) :: points
    points_handle = points%handle
  end function

  ! Copies coordinates(dimension, count).
  subroutine create_in_space(self, coordinates, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    call finish(c_points_create(size(coordinates, 2, c_int64_t), size(coordinates, 1, c_int64_t), &
                                coordinates, self%handle), stat, errmsg)
    if (c_associated(self%handle)) self%size = size(coordinates, 2)
  end subroutine

  subroutine create_on_line(self, coordinates, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%create(reshape(coordinates, [1, size(coordinates)]), stat, errmsg)
  end subroutine

  ! Copies coordinates(dimension, n1, n2, ...), a grid in index space of shape extents(2:).
  subroutine create_grid(self, coordinates, extents, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(*)
    integer, intent(in) :: extents(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: lengths(size(extents) - 1)
    lengths = extents(size(extents):2:-1)  ! in C the last axis runs fastest
    call self%destroy()
    call finish(c_points_create_grid(product(lengths), wide(extents(1)), coordinates, &
                                     wide(size(lengths)), lengths, self%handle), stat, errmsg)
    if (c_associated(self%handle)) self%size = product(extents(2:))
  end subroutine

  subroutine create_grid2(self, coordinates, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call create_grid(self, coordinates, shape(coordinates), stat, errmsg)
  end subroutine

  subroutine create_grid3(self, coordinates, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call create_grid(self, coordinates, shape(coordinates), stat, errmsg)
  end subroutine

  subroutine create_grid4(self, coordinates, stat, errmsg)
    class(midbf_points), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call create_grid(self, coordinates, shape(coordinates), stat, errmsg)
  end subroutine

  pure integer function points_count(self)
    class(midbf_points), intent(in) :: self
    points_count = self%size
  end function

  subroutine destroy(self)
    class(midbf_points), intent(inout) :: self
    call c_points_destroy(self%handle)
    self%handle = c_null_ptr
    self%size = 0
  end subroutine
end module
