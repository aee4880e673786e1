program tests
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use problem
  implicit none
  type(midbf_points) :: x, xi
  type(midbf_options) :: options
  type(midbf_kernel) :: kernel
  type(midbf_factorization) :: k
  complex(dp) :: f(n), g(m)
  character(400) :: message
  integer :: stat

  if (command_argument_count() > 0) call options%set(tolerance=2.0_dp)
  call set_up()
  f = noise(n)
  call x%create(u(1, :))  ! both are strided
  call xi%create(v(:1, :))
  call options%set(method=MIDBF_METHOD_SHARED, threads=2, seed=7_int64)

  call test_kernels()
  call test_checks()
  call test_blocks()
  call test_monitor()
  call test_grids()
  call test_operations()
  call test_saving()
  call test_recovery()
  call test_failures()
  print '(4a)', "passed with libmidbf ", midbf_version(), " on ", midbf_instruction_set()

contains

  subroutine expect_accurate(what)
    character(*), intent(in) :: what
    call k%factorize(kernel, options)
    call k%apply(f, g)
    call expect(difference(g, matmul(exact, f)) < 1e-6, what)
  end subroutine

  subroutine test_kernels()
    integer :: i
    integer, parameter :: rows(*) = [(i, i=1, m, 97)], columns(*) = [(i, i=1, n, 83)]
    call kernel%create_entries(x, xi, entries)
    call kernel%set_thread_safe(.true.)
    call expect_accurate("entries")
    call kernel%create_matvec(x, xi, forward, transposed, MIDBF_TRANSPOSE)
    call expect_accurate("matvec")
    call kernel%create_phase_lines(x, xi, lines)
    call expect_accurate("lines")
    call kernel%create_phase_samples(x, xi, rows, transpose(phi(rows, :)), columns, phi(:, columns))
    call expect_accurate("samples")
    call kernel%create_phase_factors(x, xi, u, v)
    call expect_accurate("factors")
    call kernel%create_phase(x, xi, phase)
    call expect_accurate("phase")
    call expect(k%rows() == m .and. k%columns() == n, "the shape")
    call expect(k%method() == MIDBF_METHOD_SHARED, "the method")
    call expect(k%statistic(MIDBF_STATISTIC_LEVELS) > 0, "the levels")
    call expect(k%seconds(MIDBF_STAGE_BUILD) > 0, "the seconds")
    call expect(abs(k%error_estimate() - 5e-7) < 5e-7, "the error estimate")
  end subroutine

  subroutine test_checks()
    type(midbf_options) :: own
    type(midbf_factorization) :: other
    call expect(k%check() == MIDBF_CHECK_COMPLETE, "the check of a small kernel")
    call expect(other%check() == -1, "the check of an empty factorization")
    call own%set(check=MIDBF_CHECK_SAMPLED)
    call other%factorize(kernel, own)
    call expect(other%check() == MIDBF_CHECK_SAMPLED, "a sampled check")
    call own%set(check=3, stat=stat)
    call expect(stat == MIDBF_ERROR_ARGUMENT, "an unknown check")
    call other%destroy()
    call own%destroy()
  end subroutine

  subroutine test_blocks()
    type(midbf_factorization) :: empty
    type(midbf_block) :: block
    integer :: i
    call expect(k%block_count() == 1, "the count of blocks")
    call expect(empty%block_count() == -1, "the blocks of an empty factorization")
    call expect(k%block_count(MIDBF_BLOCK_TYPE_BUTTERFLY) == 1, "the count of butterflies")
    call expect(k%block_count(MIDBF_BLOCK_TYPE_DENSE) == 0, "the count of dense blocks")
    call k%get_block(1, block)
    call expect(block%type == MIDBF_BLOCK_TYPE_BUTTERFLY, "a block's type")
    call expect(block%rank == k%statistic(MIDBF_STATISTIC_BASIS_RANK), "its rank")
    call expect(all(block%rows == [(i, i=1, m)]), "its one-based rows")
    call expect(all(block%columns == [(i, i=1, n)]), "its one-based columns")
    call k%get_block(2, block, stat)
    call expect(stat == MIDBF_ERROR_ARGUMENT, "a block past the last")
  end subroutine

  subroutine test_monitor()
    type(midbf_options) :: own
    type(midbf_factorization) :: other
    type(midbf_progress), target :: last
    call own%set_monitor(until_check, last)
    call other%factorize(kernel, own, stat)
    call expect(stat == MIDBF_ERROR_CANCELLED .and. last%stage == MIDBF_STAGE_CHECK, "a monitor")
    call expect(last%fraction <= 0 .and. abs(last%overall - 0.5) < 0.5, "its fractions")
    call expect(last%forecast > 0, "its forecast")
    call own%set_monitor()
    call other%factorize(kernel, own)
    call other%destroy()
    call own%destroy()
  end subroutine

  subroutine test_grids()
    type(midbf_points) :: rows, columns
    type(midbf_options) :: own
    type(midbf_kernel) :: declared
    type(midbf_factorization) :: other
    complex(dp) :: output(m)
    call rows%create(reshape(u, [2, 3, 4, 5, m/60]))
    call expect(rows%count() == m, "the count of a grid")
    call rows%create(reshape(u, [2, 50, m/50]))
    call columns%create(reshape(v(1, :), [1, 20, 6, n/120]))
    call declared%create_phase(rows, columns, phase)
    call own%set(applies=1, method=MIDBF_METHOD_SHARED)
    call other%factorize(declared, own)
    call other%apply(f, output)
    call expect(difference(output, matmul(exact, f)) < 1e-6, "declared grids")
    call own%set(applies=-1, stat=stat, errmsg=message)
    call expect(stat == MIDBF_ERROR_ARGUMENT .and. index(message, "`applies`") > 0, message)
    call rows%create(reshape(u, [20, 2, m/20]), stat, message)
    call expect(index(message, "`dimension` is 20") > 0 .and. rows%count() == 0, message)
    call other%destroy()
    call declared%destroy()
    call own%destroy()
    call columns%destroy()
  end subroutine

  subroutine test_operations()
    type(midbf_workspace) :: workspace
    complex(dp) :: inputs(m, 2), outputs(2*n, 2), again(m, 4)
    integer :: i
    inputs = reshape(noise(2*m), [m, 2])
    call k%apply(inputs, outputs(::2, :), MIDBF_TRANSPOSE)
    call expect(difference(outputs(::2, 2), matmul(inputs(:, 2), exact)) < 1e-6, "the transpose")
    call workspace%create(k, batch=2, threads=1)
    call workspace%apply(inputs, outputs(:n, :), MIDBF_ADJOINT)
    call expect(difference(outputs(:n, 2), matmul(inputs(:, 2), conjg(exact))) < 1e-6, "adjoint")
    call workspace%destroy()
    call workspace%destroy()
    !$omp parallel do num_threads(4)
    do i = 1, 4
      call k%apply(f, again(:, i))
    end do
    call expect(maxval(abs(again - spread(g, 2, 4))) <= 0, "threads sharing a factorization")
  end subroutine

  subroutine test_saving()
    character(40), parameter :: padded = "saved.midbf"
    type(midbf_factorization) :: copy
    integer(int8), allocatable :: buffer(:)
    complex(dp) :: again(m, 2)
    call k%save(padded)
    call copy%load("saved.midbf")
    call copy%apply(f, again(:, 1))
    call k%save_buffer(buffer)
    call copy%load_buffer(buffer)
    call copy%apply(f, again(:, 2))
    call expect(maxval(abs(again - spread(g, 2, 2))) <= 0, "the same bits after loading")
    call copy%load_buffer(buffer(:100), stat=stat)
    call expect(stat == MIDBF_ERROR_FORMAT .and. copy%rows() == -1, "a truncated buffer")
  end subroutine

  subroutine test_recovery()
    type(midbf_recovery_plan) :: plan
    type(midbf_kernel) :: low
    integer, allocatable :: order(:), parents(:), pieces(:)
    real(dp), allocatable :: a(:, :), b(:, :)
    complex(dp), allocatable :: p(:, :), q(:, :), s(:), t(:)
    complex(dp) :: block(1, 1), wanted, rebuilt
    call plan%create(x, xi)
    call plan%get_path(MIDBF_COLUMNS, order, parents)
    call expect(minval(order) == 1 .and. maxval(order) == n, "a one-based path")
    call expect(parents(order(1)) == 0 .and. parents(order(2)) == order(1), "the parents")

    call kernel%set_amplitude(amplitude)
    call low%recover(kernel, plan)
    call low%get_phase_factors(MIDBF_ROWS, a)
    call low%get_phase_factors(MIDBF_COLUMNS, b)
    call low%get_amplitude_factors(MIDBF_ROWS, p)
    call low%get_amplitude_factors(MIDBF_COLUMNS, q)
    call low%get_scales(MIDBF_ROWS, s)
    call low%get_scales(MIDBF_COLUMNS, t)
    call low%get_pieces(MIDBF_ROWS, pieces)
    call low%evaluate([m], [1], block)
    wanted = decay(u(1, m)*v(1, 1))*exact(m, 1)
    rebuilt = s(m)*t(1)*sum(p(:, m)*q(:, 1))*exp(cmplx(0, two_pi*sum(a(:, m)*b(:, 1)), dp))
    call expect(abs(rebuilt - wanted) < 1e-5 .and. abs(block(1, 1) - wanted) < 1e-5, "recovery")
    call expect(all(pieces == 1) .and. abs(low%error_estimate()) < 1e-6, "one accurate piece")
    call low%destroy()
    call plan%destroy()
  end subroutine

  subroutine test_failures()
    logical, target :: willing
    integer, target :: stage
    call k%apply(g, f, stat=stat, errmsg=message)
    call expect(stat == MIDBF_ERROR_ARGUMENT, "a wrong shape")
    call expect(message == "input has shape (1500), but must have (1200)", message)

    willing = .false.
    call kernel%create_phase(x, xi, phase, willing)
    call k%factorize(kernel, stat=stat, errmsg=message)
    call expect(stat == MIDBF_ERROR_CALLBACK .and. index(message, "phase callback") > 0, message)
    call k%apply(f, g, stat=stat)
    call expect(stat == MIDBF_ERROR_ARGUMENT, "an empty factorization")

    willing = .true.
    call options%set_progress(until_build, stage)
    call k%factorize(kernel, options, stat)
    call expect(stat == MIDBF_ERROR_CANCELLED .and. stage == MIDBF_STAGE_BUILD, "cancelling")

    call options%set_progress()
    call options%set(tolerance=1e-9_dp, basis_rank=6, adaptive_rank=.false., keep_inexact=.true.)
    call k%factorize(kernel, options, stat)
    call expect(stat == MIDBF_ERROR_TOLERANCE .and. k%rows() == m, "an inexact result")
    call expect(midbf_last_cause() == MIDBF_CAUSE_RANK_LIMIT, "its cause")
    call expect(midbf_last_error_reached() > 1e-9, "its error")

    call k%destroy()
    call k%destroy()
    call kernel%destroy()
    call options%destroy()
    call xi%destroy()
    call x%destroy()
  end subroutine
end program
