! C entry points to ButterflyPACK's tensor butterfly. The module holds one factorization.
module butterflypack_tensor
  use, intrinsic :: iso_c_binding
  use z_BPACK_DEFS, only: HSS_MD, z_Hoption, z_Hstat, z_kernelquant, z_matrixblock_MD, z_mesh, &
                          z_proctree
  use z_BPACK_constr, only: z_BF_MD_Construct_Init, z_BF_MD_Construct_Element_Compute
  use z_Bplus_Utilities, only: z_BF_MD_block_mvp
  implicit none
  private

  abstract interface
    subroutine entry_callback(first, second, entry, kernel) bind(c)
      import :: c_double_complex, c_int, c_ptr
      integer(c_int), intent(in) :: first, second
      complex(c_double_complex), intent(out) :: entry
      type(c_ptr), value :: kernel
    end subroutine
  end interface

  type(z_Hoption), pointer :: options
  type(z_Hstat), pointer :: statistics
  type(z_proctree), pointer :: processes
  type(z_mesh), allocatable :: trees(:)
  type(z_matrixblock_MD) :: butterfly
  integer, allocatable :: sides(:)
  procedure(entry_callback), pointer :: flat_entry
  type(c_ptr) :: flat_kernel

contains

  subroutine tensor_build(c_options, c_statistics, c_processes, dimensions, side, x_axes, &
                          xi_axes, rows, cols, c_entry, kernel) bind(c)
    type(c_ptr), value :: c_options, c_statistics, c_processes, kernel
    integer(c_int), value :: dimensions, side
    real(c_double), intent(in) :: x_axes(dimensions, side), xi_axes(dimensions, side)
    integer(c_int), intent(out) :: rows(side**dimensions), cols(side**dimensions)
    type(c_funptr), value :: c_entry
    integer :: row_orders(side, dimensions), col_orders(side, dimensions)
    integer :: local_rows(dimensions), local_cols(dimensions)
    type(z_kernelquant) :: callbacks

    call c_f_pointer(c_options, options)
    call c_f_pointer(c_statistics, statistics)
    call c_f_pointer(c_processes, processes)
    call c_f_procpointer(c_entry, flat_entry)
    flat_kernel = kernel
    callbacks%FuncZmn_MD => tensor_entry
    options%format = HSS_MD
    options%per_geo = 2  ! the trees need no near blocks
    allocate (trees(dimensions))
    allocate (sides(dimensions), source=side)

    call z_BF_MD_Construct_Init(dimensions, sides, sides, local_rows, local_cols, row_orders, &
                                col_orders, butterfly, options, statistics, trees, callbacks, &
                                processes, Coordinates_m=x_axes, Coordinates_n=xi_axes)
    call flatten(row_orders, rows)
    call flatten(col_orders, cols)
    call z_BF_MD_Construct_Element_Compute(dimensions, butterfly, options, statistics, trees, &
                                           callbacks, processes)
  end subroutine

  subroutine tensor_apply(input, output) bind(c)
    complex(c_double_complex) :: input(product(sides), 1), output(product(sides), 1)

    output = 0
    call z_BF_MD_block_mvp('N', input, sides, output, sides, 1, butterfly, size(sides), &
                           processes, statistics, trees, options)
  end subroutine

  ! The point at each position of a vector. Positions run fastest along the first axis, and points
  ! along the last.
  subroutine flatten(axis_orders, order)
    integer, intent(in) :: axis_orders(:, :)
    integer(c_int), intent(out) :: order(:)
    integer :: position, axis, rest, point

    do position = 1, size(order)
      rest = position - 1
      point = 0
      do axis = 1, size(sides)
        point = point*sides(axis) + axis_orders(mod(rest, sides(axis)) + 1, axis) - 1
        rest = rest/sides(axis)
      end do
      order(position) = point + 1
    end do
  end subroutine

  ! The position of a multi-index in a vector, with the sign that marks a column.
  pure integer function signed_position(dimensions, indices) result(position)
    integer, intent(in) :: dimensions, indices(dimensions)
    integer :: axis

    position = 0
    do axis = dimensions, 1, -1
      position = position*sides(axis) + abs(indices(axis)) - 1
    end do
    position = sign(position + 1, indices(1))
  end function

  subroutine tensor_entry(dimensions, first, second, entry, context)
    integer, intent(in) :: dimensions, first(dimensions), second(dimensions)
    complex(c_double_complex) :: entry
    class(*), pointer :: context

    associate (unused => context); end associate
    call flat_entry(signed_position(dimensions, first), signed_position(dimensions, second), &
                    entry, flat_kernel)
  end subroutine

end module
