! Data as users hold it: real and single arrays, images, radians, and points that carry more.
module chirps
  use problem
  implicit none
  real(dp) :: pixels(6, 30, 20), waves(2, 12, 25), ring(2, 400)
contains

  ! In radians. The last coordinate of a pixel is a height.
  logical function chirp(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    real(dp), intent(out) :: block(:, :)
    real(dp), allocatable :: p(:, :), w(:, :)
    integer :: j
    p = reshape(pixels, [6, 600])
    w = reshape(waves, [2, 300])
    do j = 1, size(columns)
      block(:, j) = matmul(w(:, columns(j)), p(:2, rows)) + p(6, rows)*norm2(w(:, columns(j)))
    end do
    ok = .true.
  end function

  ! It is not finite on the diagonal.
  logical function helmholtz(context, rows, columns, block) result(ok)
    class(*), intent(inout) :: context
    integer, intent(in) :: rows(:), columns(:)
    complex(dp), intent(out) :: block(:, :)
    real(dp) :: r(size(rows))
    integer :: j
    do j = 1, size(columns)
      r = hypot(ring(1, rows) - ring(1, columns(j)), ring(2, rows) - ring(2, columns(j)))
      block(:, j) = exp(cmplx(0, 20*r, dp))*(1/r)
    end do
    ok = .true.
  end function
end module

program data
  use, intrinsic :: iso_fortran_env, only: int8, sp => real32
  use chirps
  implicit none
  type(midbf_points) :: x, xi
  type(midbf_options) :: options
  type(midbf_kernel) :: kernel
  type(midbf_factorization) :: k
  type(midbf_workspace) :: workspace
  integer(int8), allocatable :: buffer(:)
  character(400) :: message
  integer :: stat

  call set_up()
  call test_types()
  call test_refused_types()
  call test_images()
  call test_coincident()
  call workspace%destroy()
  call k%destroy()
  call kernel%destroy()
  call options%destroy()
  call xi%destroy()
  call x%destroy()

contains

  ! An input and its result, in each of the four types.
  subroutine test_types()
    complex(dp) :: fz(n), gz(m, 4), wanted(m), back(n)
    complex(sp) :: fc(n), gc(m, 4)
    real(dp) :: fd(n), gd(m, 2)
    real(sp) :: fs(n), gs(2, m), backs(n)
    integer :: i
    fc = cmplx(noise(n), kind=sp)
    fz = fc
    fs = real(fc)
    fd = fs
    call x%create(u(1, :))
    call xi%create(v(1, :))
    call kernel%create_phase(x, xi, phase)
    call options%set(real=.true., single=.true., method=MIDBF_METHOD_SHARED)
    call k%factorize(kernel, options)
    call k%save_buffer(buffer)
    call k%load_buffer(buffer)
    call expect(k%element_type() == MIDBF_TYPE_FLOAT, "the type after loading")

    call k%apply(fz, gz(:, 1))
    call k%apply(fc, gz(:, 2))
    call k%apply(fd, gz(:, 3))
    call k%apply(fs, gz(:, 4))
    call k%apply(fz, gc(:, 1))
    call k%apply(fc, gc(:, 2))
    call k%apply(fd, gc(:, 3))
    call k%apply(fs, gc(:, 4))
    call k%apply(fd, gd(:, 1))
    call k%apply(fs, gd(:, 2))
    call k%apply(fd, gs(1, :))  ! both are strided
    call k%apply(fs, gs(2, :))
    do i = 1, 4
      wanted = matmul(real(exact), merge(fz, cmplx(fd, kind=dp), i <= 2))
      call expect(difference(gz(:, i), wanted) < 1e-6, "a complex result")
      call expect(difference(cmplx(gc(:, i), kind=dp), wanted) < 1e-6, "a single complex result")
    end do
    do i = 1, 2
      call expect(difference(cmplx(gd(:, i), kind=dp), wanted) < 1e-6, "a real result")
      call expect(difference(cmplx(gs(i, :), kind=dp), wanted) < 1e-6, "a single real result")
    end do

    gz(:, 1) = noise(m)
    call workspace%create(k, 1, 1)
    call workspace%apply(gz(:, 1)%re, backs, MIDBF_ADJOINT)
    back = matmul(real(gz(:, 1)), real(exact))
    call expect(difference(cmplx(backs, kind=dp), back) < 1e-6, "a workspace's real adjoint")
  end subroutine

  subroutine test_refused_types()
    complex(dp) :: gz(m)
    complex(sp) :: gc(m)
    real(dp) :: f(n), gd(m)
    f = real(noise(n))
    call options%set(tolerance=1e-8_dp)
    call k%factorize(kernel, options, stat, message)
    call expect(stat == MIDBF_ERROR_ARGUMENT .and. index(message, "single") > 0, message)
    call expect(k%element_type() == -1 .and. all(k%grid(MIDBF_ROWS) == [-1]), "an empty one")

    call options%set(tolerance=1e-6_dp, real=.false., single=.false.)
    call k%factorize(kernel, options)
    call expect(k%element_type() == MIDBF_TYPE_COMPLEX_DOUBLE, "the default type")
    call k%apply(f, gz)
    call expect(difference(gz, matmul(exact, f)) < 1e-6, "a real input to a complex kernel")
    call k%apply(f, gd, stat=stat, errmsg=message)
    call expect(stat == MIDBF_ERROR_ARGUMENT .and. index(message, "real") > 0, message)
    call k%apply(f, gc, stat=stat, errmsg=message)
    call expect(stat == MIDBF_ERROR_ARGUMENT .and. index(message, "single") > 0, message)
  end subroutine

  ! Also radians, and six coordinates.
  subroutine test_images()
    complex(dp) :: f(12, 25, 2), g(30, 20, 2), wanted(30, 20), flat(600), back(24, 25)
    complex(dp) :: adjoint(12, 25), image(12, 25)
    integer :: i, j
    do concurrent(i=1:30, j=1:20)
      pixels(:, i, j) = [i/30.0_dp, j/20.0_dp, 0.0_dp, 1.0_dp, 2.0_dp, sin(i/9.0_dp + j/7.0_dp)/4]
    end do
    do concurrent(i=1:12, j=1:25)
      waves(:, i, j) = [3*i, 2*j]
    end do
    f = reshape(noise(size(f)), shape(f))
    call x%create(pixels)
    call xi%create(waves)
    call kernel%create_phase(x, xi, chirp)
    call kernel%set_phase_unit(MIDBF_UNIT_RADIANS)
    call k%factorize(kernel)
    call k%save_buffer(buffer)
    call k%load_buffer(buffer)
    call expect(all(k%grid(MIDBF_ROWS) == [30, 20]), "the grid of x after loading")
    call expect(all(k%grid(MIDBF_COLUMNS) == [12, 25]), "the grid of xi after loading")

    call k%apply(f, g)
    adjoint = 0
    do j = 1, 20
      do i = 1, 30
        image = exp(cmplx(0, pixels(1, i, j)*waves(1, :, :) + pixels(2, i, j)*waves(2, :, :) &
                          + pixels(6, i, j)*norm2(waves, 1), dp))
        wanted(i, j) = sum(image*f(:, :, 2))
        adjoint = adjoint + conjg(image)*g(i, j, 1)
      end do
    end do
    call expect(difference([g(:, :, 2)], [wanted]) < 1e-6, "a stack of images")
    call k%apply(f(:, :, 2), flat)
    call expect(difference(flat, [wanted]) < 1e-6, "an image in, and a flat vector out")
    back = 7
    call workspace%create(k, 1, 1)
    call workspace%apply(g(:, :, 1), back(::2, :), MIDBF_ADJOINT)
    call expect(difference([back(::2, :)], [adjoint]) < 1e-6, "the adjoint of an image")
    call expect(maxval(abs(back(2::2, :) - 7)) <= 0, "the gaps in a section")
    associate (input => f(:, :, 2:1:-1), output => g(30:1:-1, :, :))
      call k%apply(input, output)
    end associate
    call expect(difference([g(30:1:-1, :, 1)], [wanted]) < 1e-6, "sections under other names")

    call k%apply(transpose(f(:, :, 1)), flat, stat=stat, errmsg=message)
    call expect(message == "input has shape (25, 12), but must have (12, 25) or (300)", message)
    call k%apply(f, flat, stat=stat, errmsg=message)
    call expect(index(message, "output has shape (600), but must have (30, 20, 2)") == 1, message)
    call k%apply(f(1, 1, 1), flat, stat=stat, errmsg=message)
    call expect(index(message, "input has shape (), but") == 1, message)
    call kernel%set_phase_unit(2, stat, message)
    call expect(stat == MIDBF_ERROR_ARGUMENT .and. index(message, "`unit`") > 0, message)
  end subroutine

  subroutine test_coincident()
    integer, parameter :: points = size(ring, 2)
    complex(dp), parameter :: diagonal = (30, -20)
    complex(dp) :: g(points)
    complex(dp), allocatable :: dense(:, :)
    integer :: i
    ring = reshape([(cos(two_pi*i/points), sin(two_pi*i/points), i=1, points)], shape(ring))
    allocate (dense(points, points))
    call expect(helmholtz(stat, [(i, i=1, points)], [(i, i=1, points)], dense), "the entries")
    do i = 1, points
      dense(i, i) = diagonal
    end do
    call x%create(ring)
    call kernel%create_entries(x, x, helmholtz)
    call kernel%set_coincident(diagonal)
    call k%factorize(kernel)
    call k%apply(noise(points), g)
    call expect(difference(g, matmul(dense, noise(points))) < 1e-6, "a coincident value")
    call kernel%set_coincident()
    call k%factorize(kernel, stat=stat)
    call expect(stat == MIDBF_ERROR_NOT_FINITE, "no coincident value")
  end subroutine
end program
