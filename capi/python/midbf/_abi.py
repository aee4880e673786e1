"""The declarations of midbf.h, as ctypes sees them."""

from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_uint64, c_void_p
from typing import Any

HANDLE = c_void_p
NEW_HANDLE = POINTER(c_void_p)
INTS = POINTER(c_int)
INT64S = POINTER(c_int64)
DOUBLES = POINTER(c_double)
COMPLEXES = POINTER(c_double * 2)

PHASE_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_int64, INT64S, c_int64, INT64S, DOUBLES)
ENTRY_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_int64, INT64S, c_int64, INT64S, COMPLEXES)
MATVEC_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_int64, COMPLEXES, COMPLEXES)
LINES_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_int, c_int64, INT64S, DOUBLES)
PROGRESS_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_int, c_double)
MONITOR_CALLBACK = CFUNCTYPE(c_int, c_void_p, HANDLE)

CALLBACK_OK = 0x4F4B
MAX_AXES = 4

# The names of each enumeration, in the order of their values.
STATUSES = (
    "success",
    "argument",
    "not_finite",
    "callback",
    "cancelled",
    "memory",
    "tolerance",
    "recovery",
    "io",
    "format",
    "internal",
)
CAUSES = (
    "none",
    "rounding",
    "noise",
    "rank_limit",
    "memory_limit",
    "too_few_lines",
    "undersampled",
    "not_low_rank",
    "not_converged",
    "edge",
)
SIDES = ("rows", "columns")
OPERATIONS = ("forward", "transpose", "adjoint")
STAGES = ("plan", "recovery", "layout", "build", "check")
METHODS = ("auto", "shared", "per_pair", "direct", "dense")
CHECKS = ("auto", "complete", "sampled")
PRECISIONS = ("auto", "double")
UNWRAPPINGS = ("chained", "tree", "third_order")
SAMPLINGS = ("spread", "mock_chebyshev")
STATISTICS = (
    "bytes",
    "workspace_bytes",
    "threads",
    "depth",
    "levels",
    "basis_rank",
    "phase_rank",
    "precision_bits",
    "gemm_flops",
    "entries",
)
UNITS = ("turns", "radians")
TYPES = ("complex_double", "complex_float", "double", "float")
BLOCK_TYPES = ("butterfly", "low_rank", "dense", "patch")

# Each function's result and arguments.
FUNCTIONS: dict[str, tuple[Any, list[Any]]] = {
    "midbf_version": (c_char_p, []),
    "midbf_instruction_set": (c_char_p, []),
    "midbf_last_message": (c_char_p, []),
    "midbf_last_cause": (c_int, []),
    "midbf_last_error_reached": (c_double, []),
    "midbf_progress_get_stage": (c_int, [HANDLE, INTS, DOUBLES]),
    "midbf_progress_get_overall": (c_int, [HANDLE, DOUBLES]),
    "midbf_progress_get_forecast": (c_int, [HANDLE, DOUBLES]),
    "midbf_options_create": (c_int, [NEW_HANDLE]),
    "midbf_options_destroy": (None, [HANDLE]),
    "midbf_options_set_tolerance": (c_int, [HANDLE, c_double]),
    "midbf_options_set_threads": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_seed": (c_int, [HANDLE, c_uint64]),
    "midbf_options_set_memory_limit": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_progress": (c_int, [HANDLE, PROGRESS_CALLBACK, c_void_p]),
    "midbf_options_set_monitor": (c_int, [HANDLE, MONITOR_CALLBACK, c_void_p]),
    "midbf_options_set_keep_inexact": (c_int, [HANDLE, c_int]),
    "midbf_options_set_batch": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_applies": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_check": (c_int, [HANDLE, c_int]),
    "midbf_options_set_real": (c_int, [HANDLE, c_int]),
    "midbf_options_set_single": (c_int, [HANDLE, c_int]),
    "midbf_options_set_method": (c_int, [HANDLE, c_int]),
    "midbf_options_set_precision": (c_int, [HANDLE, c_int]),
    "midbf_options_set_unwrapping": (c_int, [HANDLE, c_int]),
    "midbf_options_set_jump_threshold": (c_int, [HANDLE, c_double]),
    "midbf_options_set_phase_rank": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_phase_oversampling": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_basis_rank": (c_int, [HANDLE, c_int64, c_int]),
    "midbf_options_set_basis_oversampling": (c_int, [HANDLE, c_int64]),
    "midbf_options_set_sampling": (c_int, [HANDLE, c_int]),
    "midbf_options_set_leaf_size": (c_int, [HANDLE, c_int64]),
    "midbf_points_create": (c_int, [c_int64, c_int64, DOUBLES, NEW_HANDLE]),
    "midbf_points_create_grid": (c_int, [c_int64, c_int64, DOUBLES, c_int64, INT64S, NEW_HANDLE]),
    "midbf_points_destroy": (None, [HANDLE]),
    "midbf_kernel_create_phase": (c_int, [HANDLE, HANDLE, PHASE_CALLBACK, c_void_p, NEW_HANDLE]),
    "midbf_kernel_create_entries": (c_int, [HANDLE, HANDLE, ENTRY_CALLBACK, c_void_p, NEW_HANDLE]),
    "midbf_kernel_create_matvec": (
        c_int,
        [HANDLE, HANDLE, MATVEC_CALLBACK, MATVEC_CALLBACK, c_int, c_void_p, NEW_HANDLE],
    ),
    "midbf_kernel_create_phase_lines": (
        c_int,
        [HANDLE, HANDLE, LINES_CALLBACK, c_void_p, NEW_HANDLE],
    ),
    "midbf_kernel_create_phase_samples": (
        c_int,
        [HANDLE, HANDLE, c_int64, INT64S, DOUBLES, c_int64, INT64S, DOUBLES, NEW_HANDLE],
    ),
    "midbf_kernel_create_phase_factors": (
        c_int,
        [HANDLE, HANDLE, c_int64, DOUBLES, DOUBLES, NEW_HANDLE],
    ),
    "midbf_kernel_destroy": (None, [HANDLE]),
    "midbf_kernel_set_amplitude": (c_int, [HANDLE, ENTRY_CALLBACK, c_void_p]),
    "midbf_kernel_set_phase_unit": (c_int, [HANDLE, c_int]),
    "midbf_kernel_set_coincident": (c_int, [HANDLE, COMPLEXES]),
    "midbf_kernel_set_thread_safe": (c_int, [HANDLE, c_int]),
    "midbf_recovery_plan_create": (c_int, [HANDLE, HANDLE, HANDLE, NEW_HANDLE]),
    "midbf_recovery_plan_destroy": (None, [HANDLE]),
    "midbf_recovery_plan_get_path": (c_int, [HANDLE, c_int, c_int64, INT64S, INT64S]),
    "midbf_recover": (c_int, [HANDLE, HANDLE, HANDLE, NEW_HANDLE]),
    "midbf_kernel_evaluate": (c_int, [HANDLE, c_int64, INT64S, c_int64, INT64S, COMPLEXES]),
    "midbf_kernel_get_ranks": (c_int, [HANDLE, INT64S, INT64S]),
    "midbf_kernel_get_phase_factors": (c_int, [HANDLE, c_int, c_int64, c_int64, DOUBLES]),
    "midbf_kernel_get_amplitude_factors": (c_int, [HANDLE, c_int, c_int64, c_int64, COMPLEXES]),
    "midbf_kernel_get_scales": (c_int, [HANDLE, c_int, c_int64, COMPLEXES]),
    "midbf_kernel_get_pieces": (c_int, [HANDLE, c_int, c_int64, INT64S]),
    "midbf_kernel_get_error_estimate": (c_int, [HANDLE, DOUBLES]),
    "midbf_factorize": (c_int, [HANDLE, HANDLE, NEW_HANDLE]),
    "midbf_factorization_destroy": (None, [HANDLE]),
    "midbf_factorization_get_shape": (c_int, [HANDLE, INT64S, INT64S]),
    "midbf_factorization_get_grid": (c_int, [HANDLE, c_int, INT64S, INT64S]),
    "midbf_factorization_get_type": (c_int, [HANDLE, INTS]),
    "midbf_factorization_get_error_estimate": (c_int, [HANDLE, DOUBLES]),
    "midbf_factorization_get_check": (c_int, [HANDLE, INTS]),
    "midbf_factorization_get_method": (c_int, [HANDLE, INTS]),
    "midbf_factorization_get_statistic": (c_int, [HANDLE, c_int, INT64S]),
    "midbf_factorization_get_seconds": (c_int, [HANDLE, c_int, DOUBLES]),
    "midbf_factorization_get_block_count": (c_int, [HANDLE, INT64S]),
    "midbf_factorization_get_block_count_by_type": (c_int, [HANDLE, c_int, INT64S]),
    "midbf_factorization_get_block": (c_int, [HANDLE, c_int64, INTS, INT64S, INT64S, INT64S]),
    "midbf_factorization_get_block_indices": (c_int, [HANDLE, c_int64, c_int, c_int64, INT64S]),
    "midbf_factorization_apply": (
        c_int,
        [HANDLE, c_int, c_int64, COMPLEXES, c_int64, COMPLEXES, c_int64],
    ),
    "midbf_factorization_apply_typed": (
        c_int,
        [HANDLE, c_int, c_int64, c_int, c_void_p, c_int64, c_int, c_void_p, c_int64],
    ),
    "midbf_workspace_create": (c_int, [HANDLE, c_int64, c_int64, NEW_HANDLE]),
    "midbf_workspace_destroy": (None, [HANDLE]),
    "midbf_workspace_apply": (
        c_int,
        [HANDLE, c_int, c_int64, COMPLEXES, c_int64, COMPLEXES, c_int64],
    ),
    "midbf_workspace_apply_typed": (
        c_int,
        [HANDLE, c_int, c_int64, c_int, c_void_p, c_int64, c_int, c_void_p, c_int64],
    ),
    "midbf_factorization_save": (c_int, [HANDLE, c_char_p]),
    "midbf_factorization_load": (c_int, [c_char_p, HANDLE, NEW_HANDLE]),
    "midbf_factorization_get_saved_size": (c_int, [HANDLE, INT64S]),
    "midbf_factorization_save_buffer": (c_int, [HANDLE, c_void_p, c_int64]),
    "midbf_factorization_load_buffer": (c_int, [c_void_p, c_int64, HANDLE, NEW_HANDLE]),
}
