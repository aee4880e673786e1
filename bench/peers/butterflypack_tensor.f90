! C entry points to ButterflyPACK's tensor butterfly. The module holds one factorization.
module butterflypack_tensor
  use, intrinsic :: iso_c_binding
  use z_BPACK_DEFS, only: HSS_MD, z_Hoption, z_Hstat, z_kernelquant, z_matrixblock_MD, z_mesh, &
                          z_proctree
  use z_BPACK_constr, only: z_BF_MD_Construct_Init, z_BF_MD_Construct_Element_Compute
  use z_Bplus_Utilities, only: z_BF_MD_block_mvp
  use z_MISC_Utilities, only: z_ZFP_Compress
  implicit none
  private

  abstract interface
    subroutine block_callback(m, rows, n, cols, values, kernel) bind(c)
      import :: c_double_complex, c_int, c_ptr
      integer(c_int), value :: m, n
      integer(c_int), intent(in) :: rows(m), cols(n)
      complex(c_double_complex), intent(out) :: values(*)
      type(c_ptr), value :: kernel
    end subroutine
  end interface

  type(z_Hoption), pointer :: options
  type(z_Hstat), pointer :: statistics
  type(z_proctree), pointer :: processes
  type(z_mesh), allocatable :: trees(:)
  type(z_matrixblock_MD) :: butterfly
  integer, allocatable :: sides(:)
  procedure(block_callback), pointer :: flat_block
  type(c_ptr) :: flat_kernel

contains

  subroutine tensor_build(c_options, c_statistics, c_processes, dimensions, side, x_axes, &
                          xi_axes, rows, cols, c_block, kernel) bind(c)
    type(c_ptr), value :: c_options, c_statistics, c_processes, kernel
    integer(c_int), value :: dimensions, side
    real(c_double), intent(in) :: x_axes(dimensions, side), xi_axes(dimensions, side)
    integer(c_int), intent(out) :: rows(side**dimensions), cols(side**dimensions)
    type(c_funptr), value :: c_block
    integer :: row_orders(side, dimensions), col_orders(side, dimensions)
    integer :: local_rows(dimensions), local_cols(dimensions)
    type(z_kernelquant) :: callbacks

    call c_f_pointer(c_options, options)
    call c_f_pointer(c_statistics, statistics)
    call c_f_pointer(c_processes, processes)
    call c_f_procpointer(c_block, flat_block)
    flat_kernel = kernel
    callbacks%FuncZmnBlock_MD => tensor_blocks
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

  real(c_double) function tensor_compress() result(saved) bind(c)
    integer :: k

    saved = 0
    allocate (butterfly%MiddleZFP(size(butterfly%ButterflyMiddle)))
    do k = 1, size(butterfly%ButterflyMiddle)
      associate (middle => butterfly%ButterflyMiddle(k), packed => butterfly%MiddleZFP(k))
        saved = saved + size(middle%matrix)*(storage_size(middle%matrix)/8)
        call z_ZFP_Compress(middle%matrix, packed, product(middle%dims_m), &
                            product(middle%dims_n), options%tol_comp, 0)
        saved = saved - size(packed%buffer_r) - size(packed%buffer_i)
      end associate
    end do
    options%use_zfp = 1
  end function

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

  ! The positions in a vector of a product of index sets, which start after `skipped` on each axis.
  pure function positions(indices, skipped, counts)
    integer, intent(in) :: indices(:, :), skipped(:), counts(:)
    integer(c_int), allocatable :: positions(:)
    integer :: axis, k

    positions = [1]
    do axis = 1, size(sides)
      positions = [(positions + (indices(skipped(axis) + k, axis) - 1)*product(sides(:axis - 1)), &
                    k=1, counts(axis))]
    end do
  end function

  ! The blocks follow each other in `rows`, `cols` and `values`. One process owns them all.
  subroutine tensor_blocks(dimensions, count, rows, cols, values, heights, widths, owners, &
                           grid_count, grids, context)
    integer, intent(in) :: dimensions
    integer :: count, rows(:, :), cols(:, :), heights(dimensions, count), widths(dimensions, count)
    complex(c_double_complex), target :: values(:)
    integer :: owners(count), grid_count, grids(grid_count, 3)
    class(*), pointer :: context
    integer :: k, m, n, rows_done(dimensions), cols_done(dimensions)
    integer(c_int64_t) :: done

    associate (a => owners, b => grids, c => context); end associate
    rows_done = 0
    cols_done = 0
    done = 0
    do k = 1, count
      m = product(heights(:, k))
      n = product(widths(:, k))
      call flat_block(m, positions(rows, rows_done, heights(:, k)), &
                      n, positions(cols, cols_done, widths(:, k)), &
                      values(done + 1:done + m*n), flat_kernel)
      rows_done = rows_done + heights(:, k)
      cols_done = cols_done + widths(:, k)
      done = done + m*n
    end do
  end subroutine

end module
