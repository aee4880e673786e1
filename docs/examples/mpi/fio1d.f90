! A Fourier integral operator in one dimension, spread over the ranks.
! usage: mpirun -n 4 fio1d
module fio1d_kernel
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer, parameter :: n = 4096
  real(real64), parameter :: two_pi = 8*atan(1.0_real64)

  type :: grid
    real(real64) :: x(n), xi(n)
  end type

contains

  elemental real(real64) function phase(x, xi)
    real(real64), intent(in) :: x, xi
    phase = x*xi + (2 + sin(two_pi*x))*abs(xi)/8
  end function

  logical function phases(context, rows, columns, block)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    real(real64), intent(out) :: block(:, :)
    integer :: j
    phases = .false.
    select type (context)
    type is (grid)
      do j = 1, size(columns)
        block(:, j) = phase(context%x(rows), context%xi(columns(j)))
      end do
      phases = .true.
    end select
  end function

  ! Element j of the input, which any rank can work out to check its result.
  elemental complex(real64) function input(j)
    integer, intent(in) :: j
    input = exp(cmplx(0, 1e6_real64*sin(real(j, real64)), real64))
  end function
end module

program fio1d
  use fio1d_kernel
  use midbf_mpi
  use mpi_f08
  implicit none
  type(grid), target, save :: points
  type(midbf_points) :: x, xi
  type(midbf_kernel) :: kernel
  type(midbf_mpi_factorization) :: k
  complex(real64), allocatable :: f(:), g(:)
  complex(real64) :: exact
  real(real64) :: squares(2), error
  integer :: rank, ranks, provided, first, last, i, j

  call MPI_Init_thread(MPI_THREAD_FUNNELED, provided)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)

  ! Every rank has all points, but only the elements first:last of f and g.
  points%x = [(real(i, real64)/n, i=0, n - 1)]
  points%xi = [(i - n/2, i=0, n - 1)]
  first = n*rank/ranks + 1
  last = n*(rank + 1)/ranks
  allocate (f(first:last), g(first:last))
  f(:) = input([(j, j=first, last)])

  call x%create(points%x)
  call xi%create(points%xi)
  call kernel%create_phase(x, xi, phases, points)
  call k%factorize(MPI_COMM_WORLD%MPI_VAL, kernel, local_rows=size(g), local_columns=size(f))
  call k%apply(f, g)

  ! The squared error and the squared size of some of this rank's rows.
  squares = 0
  do i = first, last, 31
    exact = sum(exp(cmplx(0, two_pi*phase(points%x(i), points%xi), real64))*input([(j, j=1, n)]))
    squares = squares + abs([g(i) - exact, exact])**2
  end do
  call MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  error = sqrt(squares(1)/squares(2))
  print '(a, i0, a, i0, a)', "rank ", rank, " holds ", k%statistic(MIDBF_STATISTIC_BYTES), " bytes"
  if (rank == 0) print '(a, es7.1, a)', "error ", error, " against direct summation"

  call k%destroy()
  call kernel%destroy()
  call xi%destroy()
  call x%destroy()
  call MPI_Finalize()
  if (.not. error <= 1e-6_real64) error stop "the error is above the tolerance"
end program
