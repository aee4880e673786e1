! The arrays of an apply, and how they hold vectors: flat, or as images on a grid of points.
module midbf_arrays
  use midbf_messages
  implicit none
  private
  public :: as_extents, as_shape, apply_checked

  ! A shape that needs no allocation. No array has more than 15 axes.
  type, public :: extents
    integer :: rank = 0
    integer :: lengths(15) = 1
  end type

  ! A contiguous array of any rank.
  type, public :: array
    type(c_ptr) :: address
    integer :: type  ! a MIDBF_TYPE_*
    type(extents) :: shape
  end type

contains

  pure type(extents) function as_extents(shape)
    integer, intent(in) :: shape(:)
    as_extents%rank = size(shape)
    as_extents%lengths(:size(shape)) = shape
  end function

  pure function as_shape(self)
    type(extents), intent(in) :: self
    integer :: as_shape(self%rank)
    as_shape = self%lengths(:self%rank)
  end function

  ! How many images on `grid` an array of this shape holds; -1 if it holds something else.
  pure integer function images_in(shape, grid) result(count)
    type(extents), intent(in) :: shape, grid
    count = -1
    if (shape%rank /= grid%rank .and. shape%rank /= grid%rank + 1) return
    if (any(shape%lengths(:grid%rank) /= grid%lengths(:grid%rank))) return
    count = shape%lengths(grid%rank + 1)
  end function

  ! The same for images or flat vectors. Reports an array that holds neither.
  integer function vectors_in(name, shape, grid, stat, errmsg) result(count)
    character(*), intent(in) :: name
    type(extents), intent(in) :: shape, grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: wanted
    count = images_in(shape, grid)
    if (count < 0) count = images_in(shape, as_extents([product(grid%lengths)]))
    if (count >= 0) return
    wanted = listed(as_shape(grid))
    if (grid%rank > 1) wanted = wanted//" or "//listed([product(grid%lengths)])
    call fail(MIDBF_ERROR_ARGUMENT, name//" has shape "//listed(as_shape(shape))// &
              ", but must have "//wanted, stat, errmsg)
  end function

  ! Checks the shapes against the grids of x and xi, and calls either of the C ABI's typed applies.
  subroutine apply_checked(c_apply, handle, grids, operation, input, output, stat, errmsg)
    procedure(c_factorization_apply_typed) :: c_apply
    type(c_ptr), intent(in) :: handle
    type(extents), intent(in) :: grids(2)
    integer, intent(in) :: operation
    type(array), intent(in) :: input, output
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(extents) :: from, to
    integer :: count, room
    from = grids(merge(2, 1, operation == MIDBF_FORWARD))
    to = grids(merge(1, 2, operation == MIDBF_FORWARD))
    count = 0
    if (c_associated(handle)) then  ! the library reports an empty object
      count = vectors_in("input", input%shape, from, stat, errmsg)
      if (count < 0) return
      room = vectors_in("output", output%shape, to, stat, errmsg)
      if (room < 0) return
      if (room /= count) then
        call fail(MIDBF_ERROR_ARGUMENT, "output has shape "//listed(as_shape(output%shape))// &
                  ", but must have "//listed([as_shape(to), count])// &
                  " to hold as many vectors as input", stat, errmsg)
        return
      end if
    end if
    call finish(c_apply(handle, operation, wide(count), input%type, input%address, &
                        wide(product(from%lengths)), output%type, output%address, &
                        wide(product(to%lengths))), stat, errmsg)
  end subroutine
end module
