! A rectangular Fourier integral operator, its callbacks, and direct summation.
module problem
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use midbf
  implicit none
  integer, parameter :: m = 1500, n = 1200
  real(dp), parameter :: two_pi = 2*acos(-1.0_dp)
  real(dp) :: u(2, m), v(2, n)  ! the factors of the phase; their first rows are the points
  real(dp), allocatable :: phi(:, :)
  complex(dp), allocatable :: exact(:, :)
contains

  subroutine set_up()
    integer :: i
    u(1, :) = [(real(i, dp)/m, i=0, m - 1)]
    u(2, :) = (2 + sin(two_pi*u(1, :)))/16
    v(1, :) = [(i - n/2, i=0, n - 1)]
    v(2, :) = abs(v(1, :))
    phi = matmul(transpose(u), v)
    exact = exp(cmplx(0, two_pi*phi, dp))
  end subroutine

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop "failed: "//what
  end subroutine

  function noise(length)
    integer, intent(in) :: length
    complex(dp) :: noise(length)
    integer :: i
    noise = [(exp(cmplx(0, 1000*sin(real(i, dp)**2), dp)), i=1, length)]
  end function

  real(dp) function difference(actual, expected)
    complex(dp), intent(in) :: actual(:), expected(:)
    difference = norm2(abs(actual - expected))/norm2(abs(expected))
  end function

  logical function phase(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    real(dp), intent(out) :: block(:, :)
    block = phi(rows, columns)
    ok = .true.
    select type (context)
    type is (logical)
      ok = context
    end select
  end function

  logical function entries(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    complex(dp), intent(out) :: block(:, :)
    block = exact(rows, columns)
    ok = .true.
  end function

  elemental real(dp) function decay(turns)
    real(dp), intent(in) :: turns
    decay = 1/(2 + turns/n)
  end function

  logical function amplitude(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    complex(dp), intent(out) :: block(:, :)
    block = decay(matmul(transpose(u(:1, rows)), v(:1, columns)))
    ok = .true.
  end function

  logical function forward(context, input, output) result(ok)
    class(*), intent(inout) :: context
    complex(dp), intent(in) :: input(:, :)
    complex(dp), intent(out) :: output(:, :)
    output = matmul(exact, input)
    ok = .true.
  end function

  logical function transposed(context, input, output) result(ok)
    class(*), intent(inout) :: context
    complex(dp), intent(in) :: input(:, :)
    complex(dp), intent(out) :: output(:, :)
    output = transpose(matmul(transpose(input), exact))
    ok = .true.
  end function

  logical function lines(context, side, indices, values) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: side, indices(:)
    real(dp), intent(out) :: values(:, :)
    if (side == MIDBF_ROWS) values = transpose(phi(indices, :))
    if (side == MIDBF_COLUMNS) values = phi(:, indices)
    ok = .true.
  end function

  ! Records the stage in its context, and cancels the build stage.
  logical function until_build(context, stage, fraction) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: stage
    real(dp), intent(in) :: fraction
    select type (context)
    type is (integer)
      context = stage
    end select
    ok = stage /= MIDBF_STAGE_BUILD
  end function

  ! Keeps the latest report in its context, and cancels the check.
  logical function until_check(context, progress) result(ok)
    class(*), intent(inout) :: context
    type(midbf_progress), intent(in) :: progress
    select type (context)
    type is (midbf_progress)
      context = progress
    end select
    ok = progress%stage /= MIDBF_STAGE_CHECK
  end function
end module
