! g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), for 4096 values of each.
module transform
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer, parameter :: n = 4096
  type :: grids
    real(real64) :: x(n), xi(n)
  end type
contains
  elemental real(real64) function turns(x, xi)
    real(real64), intent(in) :: x, xi
    turns = x*xi + x**2*abs(xi)/4
  end function

  logical function phase(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    real(real64), intent(out) :: block(:, :)
    integer :: j
    select type (context)
    type is (grids)
      do j = 1, size(columns)
        block(:, j) = turns(context%x(rows), context%xi(columns(j)))
      end do
    end select
    ok = .true.
  end function
end module

program minimal
  use midbf
  use transform
  implicit none
  complex(real64), parameter :: two_pi_i = (0, 2)*acos(-1.0_real64)
  type(grids), target :: grid
  type(midbf_points) :: x, xi
  type(midbf_kernel) :: kernel
  type(midbf_factorization) :: k
  complex(real64) :: f(n), g(n), direct(n/16)
  real(real64) :: error
  integer :: i

  grid%x = [(real(i, real64)/n, i=0, n - 1)]
  grid%xi = [(i - n/2, i=0, n - 1)]
  f = [(cos(real(i, real64)**2), i=0, n - 1)]

  call x%create(grid%x)
  call xi%create(grid%xi)
  call kernel%create_phase(x, xi, phase, grid)
  call k%factorize(kernel)  ! the default tolerance is 1e-6
  call k%apply(f, g)
  call k%destroy()
  call kernel%destroy()
  call xi%destroy()
  call x%destroy()

  direct = [(sum(exp(two_pi_i*turns(grid%x(i), grid%xi))*f), i=1, n, 16)]
  error = norm2(abs(g(::16) - direct))/norm2(abs(direct))
  print '(a, es8.1)', "error against direct summation:", error
  if (.not. error < 1e-6) error stop
end program
