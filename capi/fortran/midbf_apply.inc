    ! What the procedures in midbf_operators.f90 have in common: all but the types of their arrays.
    class(linear_operator), intent(in) :: self
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    dimension :: input(..), output(..)
    intent(in) :: input
    intent(inout) :: output
    contiguous :: input, output
    target :: input, output
    integer :: chosen
    chosen = MIDBF_FORWARD
    if (present(operation)) chosen = operation
    call self%apply_arrays(chosen, array(c_loc(input), types(1), as_extents(shape(input))), &
                           array(c_loc(output), types(2), as_extents(shape(output))), stat, errmsg)
