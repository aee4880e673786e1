! What the Fortran module adds to the C functions: types, shapes, and their errors on one rank.
program binding_test
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use midbf_mpi
  use mpi
  implicit none
  integer, parameter :: n = 24
  real(real64), parameter :: two_pi = 8*atan(1.0_real64)
  type(midbf_points) :: x, xi
  type(midbf_options) :: options
  type(midbf_kernel) :: kernel
  type(midbf_mpi_factorization) :: k
  real(real64) :: u(1, n), v(1, n)
  complex(real64) :: dense(n, n), f(n, 3), exact(n, 3)
  complex(real64), allocatable :: g(:, :)
  real(real32) :: single(n), cosines(n)
  character(200) :: message
  integer :: rank, ranks, first, last, i, stat

  call MPI_Init(stat)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, stat)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, stat)
  first = n*rank/ranks + 1
  last = n*(rank + 1)/ranks
  u(1, :) = [(real(i, real64)/n, i=1, n)]
  v(1, :) = [(1.1_real64*i, i=1, n)]
  dense = exp(cmplx(0, two_pi*matmul(transpose(u), v), real64))
  f = reshape([(exp(cmplx(0, i*i, real64)), i=1, 3*n)], shape(f))
  exact = matmul(conjg(transpose(dense)), f)
  allocate (g(first:last, 3))

  call x%create(u)
  call xi%create(v)
  call kernel%create_phase_factors(x, xi, u, v)
  call k%factorize(MPI_COMM_WORLD, kernel, 0, 0, stat=stat, errmsg=message)
  if (stat /= MIDBF_ERROR_ARGUMENT .or. index(message, "add up to 0") == 0) error stop "partition"
  if (k%method() /= -1) error stop "an empty factorization has a method"
  call k%factorize(MPI_COMM_WORLD, kernel, size(g, 1), size(g, 1))

  call k%apply(f(first:last, :), g(:, :merge(2, 3, rank == 0)), stat=stat)
  if (stat /= MIDBF_ERROR_ARGUMENT) error stop "too few columns on one rank"
  call k%apply(f(first:last - merge(1, 0, rank == 0), 1), g(:, 1), stat=stat)
  if (stat /= MIDBF_ERROR_ARGUMENT) error stop "too short a vector on one rank"
  if (rank == 0) call k%apply(reshape(f, [n, 1, 3]), g(:, 1), stat=stat, errmsg=message)
  if (rank /= 0) call k%apply(f(first:last, 1), g(:, 1), stat=stat)
  if (stat /= MIDBF_ERROR_ARGUMENT) error stop "an image on one rank"
  if (rank == 0 .and. index(message, "input has shape (24, 1, 3)") == 0) error stop message

  call k%apply(f(first:last, :), g, MIDBF_ADJOINT)
  if (.not. maxval(abs(g - exact(first:last, :))) < 1e-5_real64) error stop "wrong adjoint"
  if (k%method() /= MIDBF_METHOD_DENSE .or. k%error_estimate() > 1e-6_real64) error stop "queries"
  if (k%check() /= MIDBF_CHECK_COMPLETE) error stop "a small kernel was only sampled"
  if (k%block_count(MIDBF_BLOCK_TYPE_DENSE) /= 1) error stop "no dense block"
  if (k%seconds(MIDBF_STAGE_BUILD) < 0) error stop "no time for the build"

  call options%set(real=.true., single=.true.)
  call k%factorize(MPI_COMM_WORLD, kernel, size(g, 1), size(g, 1), options)
  if (k%element_type() /= MIDBF_TYPE_FLOAT) error stop "wrong type"
  single = real(f(:, 1), real32)
  call k%apply(single(first:last), cosines(first:last))
  if (.not. maxval(abs(cosines(first:last) - matmul(real(dense(first:last, :)), single))) < 1e-5) &
    error stop "wrong real product"

  call options%destroy()
  call k%destroy()
  call k%destroy()
  call kernel%destroy()
  call xi%destroy()
  call x%destroy()
  call MPI_Finalize(stat)
end program
