# The declarations of midbf.h.

const CALLBACK_OK = Cint(0x4F4B)
const MAX_AXES = 4

# The names of each enumeration, in the order of their values.
const STATUSES = (:success, :argument, :not_finite, :callback, :cancelled, :memory, :tolerance,
    :recovery, :io, :format, :internal)
const CAUSES = (:none, :rounding, :noise, :rank_limit, :memory_limit, :too_few_lines, :undersampled,
    :not_low_rank, :not_converged, :edge)
const SIDES = (:rows, :columns)
const OPERATIONS = (:forward, :transpose, :adjoint)
const STAGES = (:plan, :recovery, :layout, :build, :check)
const METHODS = (:auto, :shared, :per_pair, :direct, :dense)
const CHECKS = (:auto, :complete, :sampled)
const PRECISIONS = (:auto, :double)
const UNWRAPPINGS = (:chained, :tree, :third_order)
const SAMPLINGS = (:spread, :mock_chebyshev)
const UNITS = (:turns, :radians)
const STATISTICS = (:bytes, :workspace_bytes, :threads, :depth, :levels, :basis_rank, :phase_rank,
    :precision_bits, :gemm_flops, :entries)
const BLOCK_TYPES = (:butterfly, :low_rank, :dense, :patch)
const TYPES = (:complex_double, :complex_float, :double, :float)

midbf_version() = @ccall libmidbf.midbf_version()::Cstring
midbf_instruction_set() = @ccall libmidbf.midbf_instruction_set()::Cstring
midbf_last_message() = @ccall libmidbf.midbf_last_message()::Cstring
midbf_last_cause() = @ccall libmidbf.midbf_last_cause()::Cint
midbf_last_error_reached() = @ccall libmidbf.midbf_last_error_reached()::Float64
midbf_progress_get_stage(progress, stage, fraction) =
    @ccall libmidbf.midbf_progress_get_stage(progress::Ptr{Cvoid}, stage::Ptr{Cint},
        fraction::Ptr{Float64})::Cint
midbf_progress_get_overall(progress, fraction) =
    @ccall libmidbf.midbf_progress_get_overall(progress::Ptr{Cvoid}, fraction::Ptr{Float64})::Cint
midbf_progress_get_forecast(progress, direct_sums) =
    @ccall libmidbf.midbf_progress_get_forecast(progress::Ptr{Cvoid},
        direct_sums::Ptr{Float64})::Cint
midbf_options_create(options) =
    @ccall libmidbf.midbf_options_create(options::Ptr{Ptr{Cvoid}})::Cint
midbf_options_destroy(options) = @ccall libmidbf.midbf_options_destroy(options::Ptr{Cvoid})::Cvoid
midbf_options_set_tolerance(options, tolerance) =
    @ccall libmidbf.midbf_options_set_tolerance(options::Ptr{Cvoid}, tolerance::Float64)::Cint
midbf_options_set_threads(options, threads) =
    @ccall libmidbf.midbf_options_set_threads(options::Ptr{Cvoid}, threads::Int64)::Cint
midbf_options_set_seed(options, seed) =
    @ccall libmidbf.midbf_options_set_seed(options::Ptr{Cvoid}, seed::UInt64)::Cint
midbf_options_set_memory_limit(options, bytes) =
    @ccall libmidbf.midbf_options_set_memory_limit(options::Ptr{Cvoid}, bytes::Int64)::Cint
midbf_options_set_progress(options, progress, context) =
    @ccall libmidbf.midbf_options_set_progress(options::Ptr{Cvoid}, progress::Ptr{Cvoid},
        context::Ptr{Cvoid})::Cint
midbf_options_set_monitor(options, monitor, context) =
    @ccall libmidbf.midbf_options_set_monitor(options::Ptr{Cvoid}, monitor::Ptr{Cvoid},
        context::Ptr{Cvoid})::Cint
midbf_options_set_keep_inexact(options, keep) =
    @ccall libmidbf.midbf_options_set_keep_inexact(options::Ptr{Cvoid}, keep::Cint)::Cint
midbf_options_set_batch(options, batch) =
    @ccall libmidbf.midbf_options_set_batch(options::Ptr{Cvoid}, batch::Int64)::Cint
midbf_options_set_applies(options, applies) =
    @ccall libmidbf.midbf_options_set_applies(options::Ptr{Cvoid}, applies::Int64)::Cint
midbf_options_set_check(options, check) =
    @ccall libmidbf.midbf_options_set_check(options::Ptr{Cvoid}, check::Cint)::Cint
midbf_options_set_real(options, real) =
    @ccall libmidbf.midbf_options_set_real(options::Ptr{Cvoid}, real::Cint)::Cint
midbf_options_set_single(options, single) =
    @ccall libmidbf.midbf_options_set_single(options::Ptr{Cvoid}, single::Cint)::Cint
midbf_options_set_method(options, method) =
    @ccall libmidbf.midbf_options_set_method(options::Ptr{Cvoid}, method::Cint)::Cint
midbf_options_set_precision(options, precision) =
    @ccall libmidbf.midbf_options_set_precision(options::Ptr{Cvoid}, precision::Cint)::Cint
midbf_options_set_unwrapping(options, unwrapping) =
    @ccall libmidbf.midbf_options_set_unwrapping(options::Ptr{Cvoid}, unwrapping::Cint)::Cint
midbf_options_set_jump_threshold(options, tau) =
    @ccall libmidbf.midbf_options_set_jump_threshold(options::Ptr{Cvoid}, tau::Float64)::Cint
midbf_options_set_phase_rank(options, r) =
    @ccall libmidbf.midbf_options_set_phase_rank(options::Ptr{Cvoid}, r::Int64)::Cint
midbf_options_set_phase_oversampling(options, q) =
    @ccall libmidbf.midbf_options_set_phase_oversampling(options::Ptr{Cvoid}, q::Int64)::Cint
midbf_options_set_basis_rank(options, k, adaptive) =
    @ccall libmidbf.midbf_options_set_basis_rank(options::Ptr{Cvoid}, k::Int64,
        adaptive::Cint)::Cint
midbf_options_set_basis_oversampling(options, t) =
    @ccall libmidbf.midbf_options_set_basis_oversampling(options::Ptr{Cvoid}, t::Int64)::Cint
midbf_options_set_sampling(options, sampling) =
    @ccall libmidbf.midbf_options_set_sampling(options::Ptr{Cvoid}, sampling::Cint)::Cint
midbf_options_set_leaf_size(options, n0) =
    @ccall libmidbf.midbf_options_set_leaf_size(options::Ptr{Cvoid}, n0::Int64)::Cint
midbf_points_create(count, dimension, coordinates, points) =
    @ccall libmidbf.midbf_points_create(count::Int64, dimension::Int64, coordinates::Ptr{Float64},
        points::Ptr{Ptr{Cvoid}})::Cint
midbf_points_create_grid(count, dimension, coordinates, axes, shape, points) =
    @ccall libmidbf.midbf_points_create_grid(count::Int64, dimension::Int64,
        coordinates::Ptr{Float64}, axes::Int64, shape::Ptr{Int64}, points::Ptr{Ptr{Cvoid}})::Cint
midbf_points_destroy(points) = @ccall libmidbf.midbf_points_destroy(points::Ptr{Cvoid})::Cvoid
midbf_kernel_create_phase(x, xi, phase, context, kernel) =
    @ccall libmidbf.midbf_kernel_create_phase(x::Ptr{Cvoid}, xi::Ptr{Cvoid}, phase::Ptr{Cvoid},
        context::Ptr{Cvoid}, kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_create_entries(x, xi, entries, context, kernel) =
    @ccall libmidbf.midbf_kernel_create_entries(x::Ptr{Cvoid}, xi::Ptr{Cvoid}, entries::Ptr{Cvoid},
        context::Ptr{Cvoid}, kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_create_matvec(x, xi, forward, backward, backward_operation, context, kernel) =
    @ccall libmidbf.midbf_kernel_create_matvec(x::Ptr{Cvoid}, xi::Ptr{Cvoid}, forward::Ptr{Cvoid},
        backward::Ptr{Cvoid}, backward_operation::Cint, context::Ptr{Cvoid},
        kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_create_phase_lines(x, xi, lines, context, kernel) =
    @ccall libmidbf.midbf_kernel_create_phase_lines(x::Ptr{Cvoid}, xi::Ptr{Cvoid},
        lines::Ptr{Cvoid}, context::Ptr{Cvoid}, kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_create_phase_samples(x, xi, row_count, rows, row_phases, column_count, columns,
        column_phases, kernel) =
    @ccall libmidbf.midbf_kernel_create_phase_samples(x::Ptr{Cvoid}, xi::Ptr{Cvoid},
        row_count::Int64, rows::Ptr{Int64}, row_phases::Ptr{Float64}, column_count::Int64,
        columns::Ptr{Int64}, column_phases::Ptr{Float64}, kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_create_phase_factors(x, xi, rank, u, v, kernel) =
    @ccall libmidbf.midbf_kernel_create_phase_factors(x::Ptr{Cvoid}, xi::Ptr{Cvoid}, rank::Int64,
        u::Ptr{Float64}, v::Ptr{Float64}, kernel::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_destroy(kernel) = @ccall libmidbf.midbf_kernel_destroy(kernel::Ptr{Cvoid})::Cvoid
midbf_kernel_set_amplitude(kernel, amplitude, context) =
    @ccall libmidbf.midbf_kernel_set_amplitude(kernel::Ptr{Cvoid}, amplitude::Ptr{Cvoid},
        context::Ptr{Cvoid})::Cint
midbf_kernel_set_phase_unit(kernel, unit) =
    @ccall libmidbf.midbf_kernel_set_phase_unit(kernel::Ptr{Cvoid}, unit::Cint)::Cint
midbf_kernel_set_coincident(kernel, value) =
    @ccall libmidbf.midbf_kernel_set_coincident(kernel::Ptr{Cvoid}, value::Ptr{ComplexF64})::Cint
midbf_kernel_set_thread_safe(kernel, thread_safe) =
    @ccall libmidbf.midbf_kernel_set_thread_safe(kernel::Ptr{Cvoid}, thread_safe::Cint)::Cint
midbf_recovery_plan_create(x, xi, options, plan) =
    @ccall libmidbf.midbf_recovery_plan_create(x::Ptr{Cvoid}, xi::Ptr{Cvoid}, options::Ptr{Cvoid},
        plan::Ptr{Ptr{Cvoid}})::Cint
midbf_recovery_plan_destroy(plan) =
    @ccall libmidbf.midbf_recovery_plan_destroy(plan::Ptr{Cvoid})::Cvoid
midbf_recovery_plan_get_path(plan, side, count, order, parents) =
    @ccall libmidbf.midbf_recovery_plan_get_path(plan::Ptr{Cvoid}, side::Cint, count::Int64,
        order::Ptr{Int64}, parents::Ptr{Int64})::Cint
midbf_recover(kernel, plan, options, recovered) =
    @ccall libmidbf.midbf_recover(kernel::Ptr{Cvoid}, plan::Ptr{Cvoid}, options::Ptr{Cvoid},
        recovered::Ptr{Ptr{Cvoid}})::Cint
midbf_kernel_evaluate(kernel, m, rows, n, columns, block) =
    @ccall libmidbf.midbf_kernel_evaluate(kernel::Ptr{Cvoid}, m::Int64, rows::Ptr{Int64}, n::Int64,
        columns::Ptr{Int64}, block::Ptr{ComplexF64})::Cint
midbf_kernel_get_ranks(kernel, phase_rank, amplitude_rank) =
    @ccall libmidbf.midbf_kernel_get_ranks(kernel::Ptr{Cvoid}, phase_rank::Ptr{Int64},
        amplitude_rank::Ptr{Int64})::Cint
midbf_kernel_get_phase_factors(kernel, side, rank, count, factors) =
    @ccall libmidbf.midbf_kernel_get_phase_factors(kernel::Ptr{Cvoid}, side::Cint, rank::Int64,
        count::Int64, factors::Ptr{Float64})::Cint
midbf_kernel_get_amplitude_factors(kernel, side, rank, count, factors) =
    @ccall libmidbf.midbf_kernel_get_amplitude_factors(kernel::Ptr{Cvoid}, side::Cint, rank::Int64,
        count::Int64, factors::Ptr{ComplexF64})::Cint
midbf_kernel_get_scales(kernel, side, count, scales) =
    @ccall libmidbf.midbf_kernel_get_scales(kernel::Ptr{Cvoid}, side::Cint, count::Int64,
        scales::Ptr{ComplexF64})::Cint
midbf_kernel_get_pieces(kernel, side, count, pieces) =
    @ccall libmidbf.midbf_kernel_get_pieces(kernel::Ptr{Cvoid}, side::Cint, count::Int64,
        pieces::Ptr{Int64})::Cint
midbf_kernel_get_error_estimate(kernel, error) =
    @ccall libmidbf.midbf_kernel_get_error_estimate(kernel::Ptr{Cvoid}, error::Ptr{Float64})::Cint
midbf_factorize(kernel, options, factorization) =
    @ccall libmidbf.midbf_factorize(kernel::Ptr{Cvoid}, options::Ptr{Cvoid},
        factorization::Ptr{Ptr{Cvoid}})::Cint
midbf_factorization_destroy(factorization) =
    @ccall libmidbf.midbf_factorization_destroy(factorization::Ptr{Cvoid})::Cvoid
midbf_factorization_get_shape(factorization, rows, columns) =
    @ccall libmidbf.midbf_factorization_get_shape(factorization::Ptr{Cvoid}, rows::Ptr{Int64},
        columns::Ptr{Int64})::Cint
midbf_factorization_get_grid(factorization, side, axes, shape) =
    @ccall libmidbf.midbf_factorization_get_grid(factorization::Ptr{Cvoid}, side::Cint,
        axes::Ptr{Int64}, shape::Ptr{Int64})::Cint
midbf_factorization_get_type(factorization, kind) =
    @ccall libmidbf.midbf_factorization_get_type(factorization::Ptr{Cvoid}, kind::Ptr{Cint})::Cint
midbf_factorization_get_error_estimate(factorization, error) =
    @ccall libmidbf.midbf_factorization_get_error_estimate(factorization::Ptr{Cvoid},
        error::Ptr{Float64})::Cint
midbf_factorization_get_check(factorization, check) =
    @ccall libmidbf.midbf_factorization_get_check(factorization::Ptr{Cvoid}, check::Ptr{Cint})::Cint
midbf_factorization_get_method(factorization, method) =
    @ccall libmidbf.midbf_factorization_get_method(factorization::Ptr{Cvoid},
        method::Ptr{Cint})::Cint
midbf_factorization_get_statistic(factorization, statistic, value) =
    @ccall libmidbf.midbf_factorization_get_statistic(factorization::Ptr{Cvoid}, statistic::Cint,
        value::Ptr{Int64})::Cint
midbf_factorization_get_seconds(factorization, stage, seconds) =
    @ccall libmidbf.midbf_factorization_get_seconds(factorization::Ptr{Cvoid}, stage::Cint,
        seconds::Ptr{Float64})::Cint
midbf_factorization_get_block_count(factorization, count) =
    @ccall libmidbf.midbf_factorization_get_block_count(factorization::Ptr{Cvoid},
        count::Ptr{Int64})::Cint
midbf_factorization_get_block_count_by_type(factorization, kind, count) =
    @ccall libmidbf.midbf_factorization_get_block_count_by_type(factorization::Ptr{Cvoid},
        kind::Cint, count::Ptr{Int64})::Cint
midbf_factorization_get_block(factorization, block, kind, rank, rows, columns) =
    @ccall libmidbf.midbf_factorization_get_block(factorization::Ptr{Cvoid}, block::Int64,
        kind::Ptr{Cint}, rank::Ptr{Int64}, rows::Ptr{Int64}, columns::Ptr{Int64})::Cint
midbf_factorization_get_block_indices(factorization, block, side, count, indices) =
    @ccall libmidbf.midbf_factorization_get_block_indices(factorization::Ptr{Cvoid}, block::Int64,
        side::Cint, count::Int64, indices::Ptr{Int64})::Cint
midbf_factorization_apply(factorization, operation, count, input, input_stride, output,
        output_stride) =
    @ccall libmidbf.midbf_factorization_apply(factorization::Ptr{Cvoid}, operation::Cint,
        count::Int64, input::Ptr{ComplexF64}, input_stride::Int64, output::Ptr{ComplexF64},
        output_stride::Int64)::Cint
midbf_factorization_apply_typed(factorization, operation, count, input_type, input, input_stride,
        output_type, output, output_stride) =
    @ccall libmidbf.midbf_factorization_apply_typed(factorization::Ptr{Cvoid}, operation::Cint,
        count::Int64, input_type::Cint, input::Ptr{Cvoid}, input_stride::Int64, output_type::Cint,
        output::Ptr{Cvoid}, output_stride::Int64)::Cint
midbf_workspace_create(factorization, batch, threads, workspace) =
    @ccall libmidbf.midbf_workspace_create(factorization::Ptr{Cvoid}, batch::Int64, threads::Int64,
        workspace::Ptr{Ptr{Cvoid}})::Cint
midbf_workspace_destroy(workspace) =
    @ccall libmidbf.midbf_workspace_destroy(workspace::Ptr{Cvoid})::Cvoid
midbf_workspace_apply(workspace, operation, count, input, input_stride, output, output_stride) =
    @ccall libmidbf.midbf_workspace_apply(workspace::Ptr{Cvoid}, operation::Cint, count::Int64,
        input::Ptr{ComplexF64}, input_stride::Int64, output::Ptr{ComplexF64},
        output_stride::Int64)::Cint
midbf_workspace_apply_typed(workspace, operation, count, input_type, input, input_stride,
        output_type, output, output_stride) =
    @ccall libmidbf.midbf_workspace_apply_typed(workspace::Ptr{Cvoid}, operation::Cint,
        count::Int64, input_type::Cint, input::Ptr{Cvoid}, input_stride::Int64, output_type::Cint,
        output::Ptr{Cvoid}, output_stride::Int64)::Cint
midbf_factorization_save(factorization, path) =
    @ccall libmidbf.midbf_factorization_save(factorization::Ptr{Cvoid}, path::Cstring)::Cint
midbf_factorization_load(path, options, factorization) =
    @ccall libmidbf.midbf_factorization_load(path::Cstring, options::Ptr{Cvoid},
        factorization::Ptr{Ptr{Cvoid}})::Cint
midbf_factorization_get_saved_size(factorization, size) =
    @ccall libmidbf.midbf_factorization_get_saved_size(factorization::Ptr{Cvoid},
        size::Ptr{Int64})::Cint
midbf_factorization_save_buffer(factorization, buffer, size) =
    @ccall libmidbf.midbf_factorization_save_buffer(factorization::Ptr{Cvoid}, buffer::Ptr{Cvoid},
        size::Int64)::Cint
midbf_factorization_load_buffer(buffer, size, options, factorization) =
    @ccall libmidbf.midbf_factorization_load_buffer(buffer::Ptr{Cvoid}, size::Int64,
        options::Ptr{Cvoid}, factorization::Ptr{Ptr{Cvoid}})::Cint
