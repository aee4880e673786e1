//! The declarations of midbf.h.
#![allow(non_camel_case_types)]

use crate::Complex;
use std::os::raw::{c_char, c_int, c_void};

pub const MIDBF_CALLBACK_OK: c_int = 0x4F4B;
pub const MIDBF_MAX_AXES: usize = 4;

#[repr(C)]
pub struct midbf_progress([u8; 0]);
#[repr(C)]
pub struct midbf_options([u8; 0]);
#[repr(C)]
pub struct midbf_points([u8; 0]);
#[repr(C)]
pub struct midbf_kernel([u8; 0]);
#[repr(C)]
pub struct midbf_recovery_plan([u8; 0]);
#[repr(C)]
pub struct midbf_factorization([u8; 0]);
#[repr(C)]
pub struct midbf_workspace([u8; 0]);

pub type midbf_phase_callback =
    unsafe extern "C" fn(*mut c_void, i64, *const i64, i64, *const i64, *mut f64) -> c_int;
pub type midbf_entry_callback =
    unsafe extern "C" fn(*mut c_void, i64, *const i64, i64, *const i64, *mut Complex) -> c_int;
pub type midbf_matvec_callback =
    unsafe extern "C" fn(*mut c_void, i64, *const Complex, *mut Complex) -> c_int;
pub type midbf_lines_callback =
    unsafe extern "C" fn(*mut c_void, c_int, i64, *const i64, *mut f64) -> c_int;
pub type midbf_progress_callback = unsafe extern "C" fn(*mut c_void, c_int, f64) -> c_int;
pub type midbf_monitor_callback = unsafe extern "C" fn(*mut c_void, *const midbf_progress) -> c_int;

extern "C" {
    pub fn midbf_version() -> *const c_char;
    pub fn midbf_instruction_set() -> *const c_char;
    pub fn midbf_last_message() -> *const c_char;
    pub fn midbf_last_cause() -> c_int;
    pub fn midbf_last_error_reached() -> f64;
    pub fn midbf_progress_get_stage(
        progress: *const midbf_progress,
        stage: *mut c_int,
        fraction: *mut f64,
    ) -> c_int;
    pub fn midbf_progress_get_overall(progress: *const midbf_progress, fraction: *mut f64)
        -> c_int;
    pub fn midbf_progress_get_forecast(
        progress: *const midbf_progress,
        direct_sums: *mut f64,
    ) -> c_int;
    pub fn midbf_options_create(options: *mut *mut midbf_options) -> c_int;
    pub fn midbf_options_destroy(options: *mut midbf_options);
    pub fn midbf_options_set_tolerance(options: *mut midbf_options, tolerance: f64) -> c_int;
    pub fn midbf_options_set_threads(options: *mut midbf_options, threads: i64) -> c_int;
    pub fn midbf_options_set_seed(options: *mut midbf_options, seed: u64) -> c_int;
    pub fn midbf_options_set_memory_limit(options: *mut midbf_options, bytes: i64) -> c_int;
    #[allow(dead_code)] // a monitor hears the same
    pub fn midbf_options_set_progress(
        options: *mut midbf_options,
        progress: midbf_progress_callback,
        context: *mut c_void,
    ) -> c_int;
    pub fn midbf_options_set_monitor(
        options: *mut midbf_options,
        monitor: midbf_monitor_callback,
        context: *mut c_void,
    ) -> c_int;
    pub fn midbf_options_set_keep_inexact(options: *mut midbf_options, keep: c_int) -> c_int;
    pub fn midbf_options_set_batch(options: *mut midbf_options, batch: i64) -> c_int;
    pub fn midbf_options_set_applies(options: *mut midbf_options, applies: i64) -> c_int;
    pub fn midbf_options_set_check(options: *mut midbf_options, check: c_int) -> c_int;
    pub fn midbf_options_set_real(options: *mut midbf_options, real: c_int) -> c_int;
    pub fn midbf_options_set_single(options: *mut midbf_options, single: c_int) -> c_int;
    pub fn midbf_options_set_method(options: *mut midbf_options, method: c_int) -> c_int;
    pub fn midbf_options_set_precision(options: *mut midbf_options, precision: c_int) -> c_int;
    pub fn midbf_options_set_unwrapping(options: *mut midbf_options, unwrapping: c_int) -> c_int;
    pub fn midbf_options_set_jump_threshold(options: *mut midbf_options, tau: f64) -> c_int;
    pub fn midbf_options_set_phase_rank(options: *mut midbf_options, r: i64) -> c_int;
    pub fn midbf_options_set_phase_oversampling(options: *mut midbf_options, q: i64) -> c_int;
    pub fn midbf_options_set_basis_rank(
        options: *mut midbf_options,
        k: i64,
        adaptive: c_int,
    ) -> c_int;
    pub fn midbf_options_set_basis_oversampling(options: *mut midbf_options, t: i64) -> c_int;
    pub fn midbf_options_set_sampling(options: *mut midbf_options, sampling: c_int) -> c_int;
    pub fn midbf_options_set_leaf_size(options: *mut midbf_options, n0: i64) -> c_int;
    pub fn midbf_points_create(
        count: i64,
        dimension: i64,
        coordinates: *const f64,
        points: *mut *mut midbf_points,
    ) -> c_int;
    pub fn midbf_points_create_grid(
        count: i64,
        dimension: i64,
        coordinates: *const f64,
        axes: i64,
        shape: *const i64,
        points: *mut *mut midbf_points,
    ) -> c_int;
    pub fn midbf_points_destroy(points: *mut midbf_points);
    pub fn midbf_kernel_create_phase(
        x: *const midbf_points,
        xi: *const midbf_points,
        phase: midbf_phase_callback,
        context: *mut c_void,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_create_entries(
        x: *const midbf_points,
        xi: *const midbf_points,
        entries: midbf_entry_callback,
        context: *mut c_void,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_create_matvec(
        x: *const midbf_points,
        xi: *const midbf_points,
        forward: midbf_matvec_callback,
        backward: midbf_matvec_callback,
        backward_operation: c_int,
        context: *mut c_void,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_create_phase_lines(
        x: *const midbf_points,
        xi: *const midbf_points,
        lines: midbf_lines_callback,
        context: *mut c_void,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_create_phase_samples(
        x: *const midbf_points,
        xi: *const midbf_points,
        row_count: i64,
        rows: *const i64,
        row_phases: *const f64,
        column_count: i64,
        columns: *const i64,
        column_phases: *const f64,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_create_phase_factors(
        x: *const midbf_points,
        xi: *const midbf_points,
        rank: i64,
        u: *const f64,
        v: *const f64,
        kernel: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_destroy(kernel: *mut midbf_kernel);
    pub fn midbf_kernel_set_amplitude(
        kernel: *mut midbf_kernel,
        amplitude: midbf_entry_callback,
        context: *mut c_void,
    ) -> c_int;
    pub fn midbf_kernel_set_phase_unit(kernel: *mut midbf_kernel, unit: c_int) -> c_int;
    pub fn midbf_kernel_set_coincident(kernel: *mut midbf_kernel, value: *const Complex) -> c_int;
    pub fn midbf_kernel_set_thread_safe(kernel: *mut midbf_kernel, thread_safe: c_int) -> c_int;
    pub fn midbf_recovery_plan_create(
        x: *const midbf_points,
        xi: *const midbf_points,
        options: *const midbf_options,
        plan: *mut *mut midbf_recovery_plan,
    ) -> c_int;
    pub fn midbf_recovery_plan_destroy(plan: *mut midbf_recovery_plan);
    pub fn midbf_recovery_plan_get_path(
        plan: *const midbf_recovery_plan,
        side: c_int,
        count: i64,
        order: *mut i64,
        parents: *mut i64,
    ) -> c_int;
    pub fn midbf_recover(
        kernel: *const midbf_kernel,
        plan: *const midbf_recovery_plan,
        options: *const midbf_options,
        recovered: *mut *mut midbf_kernel,
    ) -> c_int;
    pub fn midbf_kernel_evaluate(
        kernel: *const midbf_kernel,
        m: i64,
        rows: *const i64,
        n: i64,
        columns: *const i64,
        block: *mut Complex,
    ) -> c_int;
    pub fn midbf_kernel_get_ranks(
        kernel: *const midbf_kernel,
        phase_rank: *mut i64,
        amplitude_rank: *mut i64,
    ) -> c_int;
    pub fn midbf_kernel_get_phase_factors(
        kernel: *const midbf_kernel,
        side: c_int,
        rank: i64,
        count: i64,
        factors: *mut f64,
    ) -> c_int;
    pub fn midbf_kernel_get_amplitude_factors(
        kernel: *const midbf_kernel,
        side: c_int,
        rank: i64,
        count: i64,
        factors: *mut Complex,
    ) -> c_int;
    pub fn midbf_kernel_get_scales(
        kernel: *const midbf_kernel,
        side: c_int,
        count: i64,
        scales: *mut Complex,
    ) -> c_int;
    pub fn midbf_kernel_get_pieces(
        kernel: *const midbf_kernel,
        side: c_int,
        count: i64,
        pieces: *mut i64,
    ) -> c_int;
    pub fn midbf_kernel_get_error_estimate(kernel: *const midbf_kernel, error: *mut f64) -> c_int;
    pub fn midbf_factorize(
        kernel: *const midbf_kernel,
        options: *const midbf_options,
        factorization: *mut *mut midbf_factorization,
    ) -> c_int;
    pub fn midbf_factorization_destroy(factorization: *mut midbf_factorization);
    pub fn midbf_factorization_get_shape(
        factorization: *const midbf_factorization,
        rows: *mut i64,
        columns: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_grid(
        factorization: *const midbf_factorization,
        side: c_int,
        axes: *mut i64,
        shape: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_type(
        factorization: *const midbf_factorization,
        kind: *mut c_int,
    ) -> c_int;
    pub fn midbf_factorization_get_error_estimate(
        factorization: *const midbf_factorization,
        error: *mut f64,
    ) -> c_int;
    pub fn midbf_factorization_get_check(
        factorization: *const midbf_factorization,
        check: *mut c_int,
    ) -> c_int;
    pub fn midbf_factorization_get_method(
        factorization: *const midbf_factorization,
        method: *mut c_int,
    ) -> c_int;
    pub fn midbf_factorization_get_statistic(
        factorization: *const midbf_factorization,
        statistic: c_int,
        value: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_seconds(
        factorization: *const midbf_factorization,
        stage: c_int,
        seconds: *mut f64,
    ) -> c_int;
    pub fn midbf_factorization_get_block_count(
        factorization: *const midbf_factorization,
        count: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_block_count_by_type(
        factorization: *const midbf_factorization,
        kind: c_int,
        count: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_block(
        factorization: *const midbf_factorization,
        block: i64,
        kind: *mut c_int,
        rank: *mut i64,
        rows: *mut i64,
        columns: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_get_block_indices(
        factorization: *const midbf_factorization,
        block: i64,
        side: c_int,
        count: i64,
        indices: *mut i64,
    ) -> c_int;
    #[allow(dead_code)] // the typed apply does the same
    pub fn midbf_factorization_apply(
        factorization: *const midbf_factorization,
        operation: c_int,
        count: i64,
        input: *const Complex,
        input_stride: i64,
        output: *mut Complex,
        output_stride: i64,
    ) -> c_int;
    pub fn midbf_factorization_apply_typed(
        factorization: *const midbf_factorization,
        operation: c_int,
        count: i64,
        input_type: c_int,
        input: *const c_void,
        input_stride: i64,
        output_type: c_int,
        output: *mut c_void,
        output_stride: i64,
    ) -> c_int;
    pub fn midbf_workspace_create(
        factorization: *const midbf_factorization,
        batch: i64,
        threads: i64,
        workspace: *mut *mut midbf_workspace,
    ) -> c_int;
    pub fn midbf_workspace_destroy(workspace: *mut midbf_workspace);
    #[allow(dead_code)] // the typed apply does the same
    pub fn midbf_workspace_apply(
        workspace: *mut midbf_workspace,
        operation: c_int,
        count: i64,
        input: *const Complex,
        input_stride: i64,
        output: *mut Complex,
        output_stride: i64,
    ) -> c_int;
    pub fn midbf_workspace_apply_typed(
        workspace: *mut midbf_workspace,
        operation: c_int,
        count: i64,
        input_type: c_int,
        input: *const c_void,
        input_stride: i64,
        output_type: c_int,
        output: *mut c_void,
        output_stride: i64,
    ) -> c_int;
    pub fn midbf_factorization_save(
        factorization: *const midbf_factorization,
        path: *const c_char,
    ) -> c_int;
    pub fn midbf_factorization_load(
        path: *const c_char,
        options: *const midbf_options,
        factorization: *mut *mut midbf_factorization,
    ) -> c_int;
    pub fn midbf_factorization_get_saved_size(
        factorization: *const midbf_factorization,
        size: *mut i64,
    ) -> c_int;
    pub fn midbf_factorization_save_buffer(
        factorization: *const midbf_factorization,
        buffer: *mut c_void,
        size: i64,
    ) -> c_int;
    pub fn midbf_factorization_load_buffer(
        buffer: *const c_void,
        size: i64,
        options: *const midbf_options,
        factorization: *mut *mut midbf_factorization,
    ) -> c_int;
}
