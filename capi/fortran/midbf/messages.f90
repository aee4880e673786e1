! Strings across the boundary, and statuses as `stat` and `errmsg`.
module midbf_messages
  use midbf_abi
  use midbf_constants
  implicit none
contains

  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: characters(:)
    integer :: length
    call c_f_pointer(pointer, characters, [huge(0)])
    length = 0
    do while (characters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate (character(length) :: text)
    text = transfer(characters(:length), text)
  end function

  function midbf_version() result(text)
    character(:), allocatable :: text
    text = from_c(c_version())
  end function

  function midbf_instruction_set() result(text)
    character(:), allocatable :: text
    text = from_c(c_instruction_set())
  end function

  integer function midbf_last_cause()
    midbf_last_cause = c_last_cause()
  end function

  real(c_double) function midbf_last_error_reached()
    midbf_last_error_reached = c_last_error_reached()
  end function

  subroutine fail(status, message, stat, errmsg)
    integer, intent(in) :: status
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. present(stat)) error stop message
    stat = status
    if (present(errmsg)) errmsg = message
  end subroutine

  ! Hands on the status of the C call that has just returned.
  subroutine finish(status, stat, errmsg)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = status
    if (status /= MIDBF_SUCCESS) call fail(status, from_c(c_last_message()), stat, errmsg)
  end subroutine

  function listed(shape) result(text)
    integer, intent(in) :: shape(:)
    character(:), allocatable :: text
    character(13*size(shape) + 1) :: numbers  ! a sign, ten digits and a separator for each
    write (numbers, '(*(i0, :, ", "))') shape
    text = "("//trim(numbers)//")"
  end function

  ! C cannot see the shape of an array, so it is checked here. Reports a wrong one.
  logical function has_shape(name, actual, wanted, stat, errmsg)
    character(*), intent(in) :: name
    integer, intent(in) :: actual(:), wanted(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    has_shape = all(actual == wanted)
    if (has_shape) return
    call fail(MIDBF_ERROR_ARGUMENT, name//" has shape "//listed(actual)//", but must have "// &
              listed(wanted), stat, errmsg)
  end function

  elemental integer(c_int64_t) function wide(number)
    integer, intent(in) :: number
    wide = int(number, c_int64_t)
  end function

  ! The number of points on a side. The library refuses a side that is neither of the two.
  pure integer(c_int64_t) function on_side(shape, side)
    integer, intent(in) :: shape(2), side
    on_side = merge(shape(1), shape(2), side == MIDBF_ROWS)
  end function
end module
