! The functions of midbf.h. Each is named c_ and its C name without the prefix.
module midbf_abi
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    type(c_ptr) function c_version() bind(C, name="midbf_version")
      import
    end function
    type(c_ptr) function c_instruction_set() bind(C, name="midbf_instruction_set")
      import
    end function
    type(c_ptr) function c_last_message() bind(C, name="midbf_last_message")
      import
    end function
    integer(c_int) function c_last_cause() bind(C, name="midbf_last_cause")
      import
    end function
    real(c_double) function c_last_error_reached() bind(C, name="midbf_last_error_reached")
      import
    end function
    integer(c_int) function c_progress_get_stage(progress, stage, fraction) &
        bind(C, name="midbf_progress_get_stage")
      import
      type(c_ptr), value :: progress
      integer(c_int), intent(out) :: stage
      real(c_double), intent(out) :: fraction
    end function
    integer(c_int) function c_progress_get_overall(progress, fraction) &
        bind(C, name="midbf_progress_get_overall")
      import
      type(c_ptr), value :: progress
      real(c_double), intent(out) :: fraction
    end function
    integer(c_int) function c_progress_get_forecast(progress, direct_sums) &
        bind(C, name="midbf_progress_get_forecast")
      import
      type(c_ptr), value :: progress
      real(c_double), intent(out) :: direct_sums
    end function
    integer(c_int) function c_options_create(options) bind(C, name="midbf_options_create")
      import
      type(c_ptr), intent(out) :: options
    end function
    subroutine c_options_destroy(options) bind(C, name="midbf_options_destroy")
      import
      type(c_ptr), value :: options
    end subroutine
    integer(c_int) function c_options_set_tolerance(options, tolerance) &
        bind(C, name="midbf_options_set_tolerance")
      import
      type(c_ptr), value :: options
      real(c_double), value :: tolerance
    end function
    integer(c_int) function c_options_set_threads(options, threads) &
        bind(C, name="midbf_options_set_threads")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: threads
    end function
    integer(c_int) function c_options_set_seed(options, seed) &
        bind(C, name="midbf_options_set_seed")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: seed
    end function
    integer(c_int) function c_options_set_memory_limit(options, bytes) &
        bind(C, name="midbf_options_set_memory_limit")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: bytes
    end function
    integer(c_int) function c_options_set_progress(options, progress, context) &
        bind(C, name="midbf_options_set_progress")
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: progress
    end function
    integer(c_int) function c_options_set_monitor(options, monitor, context) &
        bind(C, name="midbf_options_set_monitor")
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: monitor
    end function
    integer(c_int) function c_options_set_keep_inexact(options, keep) &
        bind(C, name="midbf_options_set_keep_inexact")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: keep
    end function
    integer(c_int) function c_options_set_batch(options, batch) &
        bind(C, name="midbf_options_set_batch")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: batch
    end function
    integer(c_int) function c_options_set_applies(options, applies) &
        bind(C, name="midbf_options_set_applies")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: applies
    end function
    integer(c_int) function c_options_set_check(options, check) &
        bind(C, name="midbf_options_set_check")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: check
    end function
    integer(c_int) function c_options_set_real(options, real) &
        bind(C, name="midbf_options_set_real")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: real
    end function
    integer(c_int) function c_options_set_single(options, single) &
        bind(C, name="midbf_options_set_single")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: single
    end function
    integer(c_int) function c_options_set_method(options, method) &
        bind(C, name="midbf_options_set_method")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: method
    end function
    integer(c_int) function c_options_set_precision(options, precision) &
        bind(C, name="midbf_options_set_precision")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: precision
    end function
    integer(c_int) function c_options_set_unwrapping(options, unwrapping) &
        bind(C, name="midbf_options_set_unwrapping")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: unwrapping
    end function
    integer(c_int) function c_options_set_jump_threshold(options, tau) &
        bind(C, name="midbf_options_set_jump_threshold")
      import
      type(c_ptr), value :: options
      real(c_double), value :: tau
    end function
    integer(c_int) function c_options_set_phase_rank(options, r) &
        bind(C, name="midbf_options_set_phase_rank")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: r
    end function
    integer(c_int) function c_options_set_phase_oversampling(options, q) &
        bind(C, name="midbf_options_set_phase_oversampling")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: q
    end function
    integer(c_int) function c_options_set_basis_rank(options, k, adaptive) &
        bind(C, name="midbf_options_set_basis_rank")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: k
      integer(c_int), value :: adaptive
    end function
    integer(c_int) function c_options_set_basis_oversampling(options, t) &
        bind(C, name="midbf_options_set_basis_oversampling")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: t
    end function
    integer(c_int) function c_options_set_sampling(options, sampling) &
        bind(C, name="midbf_options_set_sampling")
      import
      type(c_ptr), value :: options
      integer(c_int), value :: sampling
    end function
    integer(c_int) function c_options_set_leaf_size(options, n0) &
        bind(C, name="midbf_options_set_leaf_size")
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: n0
    end function
    integer(c_int) function c_points_create(count, dimension, coordinates, points) &
        bind(C, name="midbf_points_create")
      import
      integer(c_int64_t), value :: count, dimension
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), intent(out) :: points
    end function
    integer(c_int) function c_points_create_grid(count, dimension, coordinates, axes, shape, &
        points) bind(C, name="midbf_points_create_grid")
      import
      integer(c_int64_t), value :: count, dimension, axes
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_ptr), intent(out) :: points
    end function
    subroutine c_points_destroy(points) bind(C, name="midbf_points_destroy")
      import
      type(c_ptr), value :: points
    end subroutine
    integer(c_int) function c_kernel_create_phase(x, xi, phase, context, kernel) &
        bind(C, name="midbf_kernel_create_phase")
      import
      type(c_ptr), value :: x, xi, context
      type(c_funptr), value :: phase
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_kernel_create_entries(x, xi, entries, context, kernel) &
        bind(C, name="midbf_kernel_create_entries")
      import
      type(c_ptr), value :: x, xi, context
      type(c_funptr), value :: entries
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_kernel_create_matvec(x, xi, forward, backward, backward_operation, &
        context, kernel) bind(C, name="midbf_kernel_create_matvec")
      import
      type(c_ptr), value :: x, xi, context
      type(c_funptr), value :: forward, backward
      integer(c_int), value :: backward_operation
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_kernel_create_phase_lines(x, xi, lines, context, kernel) &
        bind(C, name="midbf_kernel_create_phase_lines")
      import
      type(c_ptr), value :: x, xi, context
      type(c_funptr), value :: lines
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_kernel_create_phase_samples(x, xi, row_count, rows, row_phases, &
        column_count, columns, column_phases, kernel) &
        bind(C, name="midbf_kernel_create_phase_samples")
      import
      type(c_ptr), value :: x, xi
      integer(c_int64_t), value :: row_count, column_count
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
      real(c_double), intent(in) :: row_phases(*), column_phases(*)
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_kernel_create_phase_factors(x, xi, rank, u, v, kernel) &
        bind(C, name="midbf_kernel_create_phase_factors")
      import
      type(c_ptr), value :: x, xi
      integer(c_int64_t), value :: rank
      real(c_double), intent(in) :: u(*), v(*)
      type(c_ptr), intent(out) :: kernel
    end function
    subroutine c_kernel_destroy(kernel) bind(C, name="midbf_kernel_destroy")
      import
      type(c_ptr), value :: kernel
    end subroutine
    integer(c_int) function c_kernel_set_amplitude(kernel, amplitude, context) &
        bind(C, name="midbf_kernel_set_amplitude")
      import
      type(c_ptr), value :: kernel, context
      type(c_funptr), value :: amplitude
    end function
    integer(c_int) function c_kernel_set_phase_unit(kernel, unit) &
        bind(C, name="midbf_kernel_set_phase_unit")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: unit
    end function
    integer(c_int) function c_kernel_set_coincident(kernel, value) &
        bind(C, name="midbf_kernel_set_coincident")
      import
      type(c_ptr), value :: kernel
      complex(c_double_complex), intent(in), optional :: value
    end function
    integer(c_int) function c_kernel_set_thread_safe(kernel, thread_safe) &
        bind(C, name="midbf_kernel_set_thread_safe")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: thread_safe
    end function
    integer(c_int) function c_recovery_plan_create(x, xi, options, plan) &
        bind(C, name="midbf_recovery_plan_create")
      import
      type(c_ptr), value :: x, xi, options
      type(c_ptr), intent(out) :: plan
    end function
    subroutine c_recovery_plan_destroy(plan) bind(C, name="midbf_recovery_plan_destroy")
      import
      type(c_ptr), value :: plan
    end subroutine
    integer(c_int) function c_recovery_plan_get_path(plan, side, count, order, parents) &
        bind(C, name="midbf_recovery_plan_get_path")
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: side
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(out) :: order(*), parents(*)
    end function
    integer(c_int) function c_recover(kernel, plan, options, recovered) &
        bind(C, name="midbf_recover")
      import
      type(c_ptr), value :: kernel, plan, options
      type(c_ptr), intent(out) :: recovered
    end function
    integer(c_int) function c_kernel_evaluate(kernel, m, rows, n, columns, block) &
        bind(C, name="midbf_kernel_evaluate")
      import
      type(c_ptr), value :: kernel
      integer(c_int64_t), value :: m, n
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
      complex(c_double_complex), intent(out) :: block(*)
    end function
    integer(c_int) function c_kernel_get_ranks(kernel, phase_rank, amplitude_rank) &
        bind(C, name="midbf_kernel_get_ranks")
      import
      type(c_ptr), value :: kernel
      integer(c_int64_t), intent(out) :: phase_rank, amplitude_rank
    end function
    integer(c_int) function c_kernel_get_phase_factors(kernel, side, rank, count, factors) &
        bind(C, name="midbf_kernel_get_phase_factors")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: side
      integer(c_int64_t), value :: rank, count
      real(c_double), intent(out) :: factors(*)
    end function
    integer(c_int) function c_kernel_get_amplitude_factors(kernel, side, rank, count, factors) &
        bind(C, name="midbf_kernel_get_amplitude_factors")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: side
      integer(c_int64_t), value :: rank, count
      complex(c_double_complex), intent(out) :: factors(*)
    end function
    integer(c_int) function c_kernel_get_scales(kernel, side, count, scales) &
        bind(C, name="midbf_kernel_get_scales")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: side
      integer(c_int64_t), value :: count
      complex(c_double_complex), intent(out) :: scales(*)
    end function
    integer(c_int) function c_kernel_get_pieces(kernel, side, count, pieces) &
        bind(C, name="midbf_kernel_get_pieces")
      import
      type(c_ptr), value :: kernel
      integer(c_int), value :: side
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(out) :: pieces(*)
    end function
    integer(c_int) function c_kernel_get_error_estimate(kernel, error) &
        bind(C, name="midbf_kernel_get_error_estimate")
      import
      type(c_ptr), value :: kernel
      real(c_double), intent(out) :: error
    end function
    integer(c_int) function c_factorize(kernel, options, factorization) &
        bind(C, name="midbf_factorize")
      import
      type(c_ptr), value :: kernel, options
      type(c_ptr), intent(out) :: factorization
    end function
    subroutine c_factorization_destroy(factorization) bind(C, name="midbf_factorization_destroy")
      import
      type(c_ptr), value :: factorization
    end subroutine
    integer(c_int) function c_factorization_get_shape(factorization, rows, columns) &
        bind(C, name="midbf_factorization_get_shape")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), intent(out) :: rows, columns
    end function
    integer(c_int) function c_factorization_get_grid(factorization, side, axes, shape) &
        bind(C, name="midbf_factorization_get_grid")
      import
      type(c_ptr), value :: factorization
      integer(c_int), value :: side
      integer(c_int64_t), intent(out) :: axes, shape(*)
    end function
    integer(c_int) function c_factorization_get_type(factorization, type) &
        bind(C, name="midbf_factorization_get_type")
      import
      type(c_ptr), value :: factorization
      integer(c_int), intent(out) :: type
    end function
    integer(c_int) function c_factorization_get_error_estimate(factorization, error) &
        bind(C, name="midbf_factorization_get_error_estimate")
      import
      type(c_ptr), value :: factorization
      real(c_double), intent(out) :: error
    end function
    integer(c_int) function c_factorization_get_check(factorization, check) &
        bind(C, name="midbf_factorization_get_check")
      import
      type(c_ptr), value :: factorization
      integer(c_int), intent(out) :: check
    end function
    integer(c_int) function c_factorization_get_method(factorization, method) &
        bind(C, name="midbf_factorization_get_method")
      import
      type(c_ptr), value :: factorization
      integer(c_int), intent(out) :: method
    end function
    integer(c_int) function c_factorization_get_statistic(factorization, statistic, value) &
        bind(C, name="midbf_factorization_get_statistic")
      import
      type(c_ptr), value :: factorization
      integer(c_int), value :: statistic
      integer(c_int64_t), intent(out) :: value
    end function
    integer(c_int) function c_factorization_get_seconds(factorization, stage, seconds) &
        bind(C, name="midbf_factorization_get_seconds")
      import
      type(c_ptr), value :: factorization
      integer(c_int), value :: stage
      real(c_double), intent(out) :: seconds
    end function
    integer(c_int) function c_factorization_get_block_count(factorization, count) &
        bind(C, name="midbf_factorization_get_block_count")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), intent(out) :: count
    end function
    integer(c_int) function c_factorization_get_block_count_by_type(factorization, type, count) &
        bind(C, name="midbf_factorization_get_block_count_by_type")
      import
      type(c_ptr), value :: factorization
      integer(c_int), value :: type
      integer(c_int64_t), intent(out) :: count
    end function
    integer(c_int) function c_factorization_get_block(factorization, block, type, rank, m, n) &
        bind(C, name="midbf_factorization_get_block")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), value :: block
      integer(c_int), intent(out) :: type
      integer(c_int64_t), intent(out) :: rank, m, n
    end function
    integer(c_int) function c_factorization_get_block_indices(factorization, block, side, count, &
        indices) bind(C, name="midbf_factorization_get_block_indices")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), value :: block, count
      integer(c_int), value :: side
      integer(c_int64_t), intent(out) :: indices(*)
    end function
    integer(c_int) function c_factorization_apply(factorization, operation, count, input, &
        input_stride, output, output_stride) bind(C, name="midbf_factorization_apply")
      import
      type(c_ptr), value :: factorization
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count, input_stride, output_stride
      complex(c_double_complex), intent(in) :: input(*)
      complex(c_double_complex), intent(out) :: output(*)
    end function
    integer(c_int) function c_factorization_apply_typed(factorization, operation, count, &
        input_type, input, input_stride, output_type, output, output_stride) &
        bind(C, name="midbf_factorization_apply_typed")
      import
      type(c_ptr), value :: factorization, input, output
      integer(c_int), value :: operation, input_type, output_type
      integer(c_int64_t), value :: count, input_stride, output_stride
    end function
    integer(c_int) function c_workspace_create(factorization, batch, threads, workspace) &
        bind(C, name="midbf_workspace_create")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), value :: batch, threads
      type(c_ptr), intent(out) :: workspace
    end function
    subroutine c_workspace_destroy(workspace) bind(C, name="midbf_workspace_destroy")
      import
      type(c_ptr), value :: workspace
    end subroutine
    integer(c_int) function c_workspace_apply(workspace, operation, count, input, input_stride, &
        output, output_stride) bind(C, name="midbf_workspace_apply")
      import
      type(c_ptr), value :: workspace
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count, input_stride, output_stride
      complex(c_double_complex), intent(in) :: input(*)
      complex(c_double_complex), intent(out) :: output(*)
    end function
    integer(c_int) function c_workspace_apply_typed(workspace, operation, count, &
        input_type, input, input_stride, output_type, output, output_stride) &
        bind(C, name="midbf_workspace_apply_typed")
      import
      type(c_ptr), value :: workspace, input, output
      integer(c_int), value :: operation, input_type, output_type
      integer(c_int64_t), value :: count, input_stride, output_stride
    end function
    integer(c_int) function c_factorization_save(factorization, path) &
        bind(C, name="midbf_factorization_save")
      import
      type(c_ptr), value :: factorization
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_factorization_load(path, options, factorization) &
        bind(C, name="midbf_factorization_load")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: factorization
    end function
    integer(c_int) function c_factorization_get_saved_size(factorization, size) &
        bind(C, name="midbf_factorization_get_saved_size")
      import
      type(c_ptr), value :: factorization
      integer(c_int64_t), intent(out) :: size
    end function
    integer(c_int) function c_factorization_save_buffer(factorization, buffer, size) &
        bind(C, name="midbf_factorization_save_buffer")
      import
      type(c_ptr), value :: factorization, buffer
      integer(c_int64_t), value :: size
    end function
    integer(c_int) function c_factorization_load_buffer(buffer, size, options, factorization) &
        bind(C, name="midbf_factorization_load_buffer")
      import
      type(c_ptr), value :: buffer, options
      integer(c_int64_t), value :: size
      type(c_ptr), intent(out) :: factorization
    end function
  end interface
end module
