    ! What the procedures in midbf_operators.f90 have in common: all but the types of their arrays.
    class(linear_operator), intent(in) :: self
    integer, intent(in), optional :: operation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    intent(in) :: input
    intent(inout) :: output
    target :: input, output, f, g
    allocatable :: f, g
    type(array) :: from, to
    integer :: chosen
    chosen = MIDBF_FORWARD
    if (present(operation)) chosen = operation
    from = array(c_null_ptr, types(1), as_extents(shape(input)))
    to = array(c_null_ptr, types(2), as_extents(shape(output)))

    ! An array with gaps is copied to f or g. The CONTIGUOUS attribute should do that, but
    ! gfortran 12 then misreads an ASSOCIATE name. More than five axes are refused later.
    if (is_contiguous(input)) then
      from%address = c_loc(input)
    else
      select rank (input)
      rank (1); f = pack(input, .true.)
      rank (2); f = pack(input, .true.)
      rank (3); f = pack(input, .true.)
      rank (4); f = pack(input, .true.)
      rank (5); f = pack(input, .true.)
      end select
      if (allocated(f)) from%address = c_loc(f)
    end if
    if (is_contiguous(output)) then
      to%address = c_loc(output)
    else
      select rank (output)
      rank (1); g = pack(output, .true.)
      rank (2); g = pack(output, .true.)
      rank (3); g = pack(output, .true.)
      rank (4); g = pack(output, .true.)
      rank (5); g = pack(output, .true.)
      end select
      if (allocated(g)) to%address = c_loc(g)
    end if

    call self%apply_arrays(chosen, from, to, stat, errmsg)

    if (allocated(g)) then
      select rank (output)
      rank (1); output = reshape(g, shape(output))
      rank (2); output = reshape(g, shape(output))
      rank (3); output = reshape(g, shape(output))
      rank (4); output = reshape(g, shape(output))
      rank (5); output = reshape(g, shape(output))
      end select
    end if
