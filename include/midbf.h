/* libmidbf: fast oscillatory transforms
 *
 *     g = K f,   K(x, xi) = a(x, xi) exp(2 pi i Phi(x, xi)),   Phi in turns.
 *
 * K has one row for each of the M points x and one column for each of the N points xi. The short
 * way through is midbf_points_create (twice), one midbf_kernel_create_*, midbf_factorize and
 * midbf_factorization_apply.
 *
 * Conventions
 *   Indices are zero-based and in the caller's own point order. Matrices are column-major: element
 *   (i, j) of a block with m rows is at [i + j * m].
 *
 * Errors
 *   A function that can fail returns a status, and leaves the cause and the remedy in
 *   midbf_last_message(). A handle that was to be created is then NULL; other handles stay usable.
 *   The library never prints, exits or changes the host's thread settings for good.
 *
 * Ownership
 *   The caller owns every handle that it is given and passes it once to its destroy function, which
 *   accepts NULL. Handles may be destroyed in any order. Arrays are copied or used up during the
 *   call. Only callbacks and their contexts are kept, by options and kernels; a factorization keeps
 *   none.
 *
 * Threads
 *   Any number of threads may use a handle through const pointers at once. A call that takes a
 *   non-const handle needs it to itself. Callbacks run on the thread that called the library,
 *   unless midbf_kernel_set_thread_safe says otherwise. They must not throw or longjmp.
 */
#ifndef MIDBF_H
#define MIDBF_H

#include <stdint.h>

#define MIDBF_VERSION_MAJOR 0
#define MIDBF_VERSION_MINOR 2
#define MIDBF_VERSION_PATCH 0

#if defined(__GNUC__)
#define MIDBF_API __attribute__((visibility("default")))
#else
#define MIDBF_API
#endif

/* Two doubles: the real part, then the imaginary part. */
#ifdef __cplusplus
#include <complex>
typedef std::complex<double> midbf_complex;
extern "C" {
#else
typedef double _Complex midbf_complex;
#endif

/* ---- Statuses and messages ------------------------------------------------------------------ */

/* Enumerations are passed as int. Later versions may add values. */
typedef int midbf_status;
enum {
  MIDBF_SUCCESS = 0,
  MIDBF_ERROR_ARGUMENT = 1,   /* a null pointer, a size or a value out of range */
  MIDBF_ERROR_NOT_FINITE = 2, /* NaN or Inf in points, factors or a callback's output */
  MIDBF_ERROR_CALLBACK = 3,   /* a kernel callback did not return MIDBF_CALLBACK_OK */
  MIDBF_ERROR_CANCELLED = 4,  /* the progress callback asked to stop */
  MIDBF_ERROR_MEMORY = 5,     /* the memory limit, or a failed allocation */
  MIDBF_ERROR_TOLERANCE = 6,  /* the measured error is above the tolerance */
  MIDBF_ERROR_RECOVERY = 7,   /* the phase is undersampled or not of low rank */
  MIDBF_ERROR_IO = 8,         /* a file cannot be read or written */
  MIDBF_ERROR_FORMAT = 9,     /* saved data is truncated, altered, foreign or newer */
  MIDBF_ERROR_INTERNAL = 10   /* a fault in the library or in one that it uses */
};

/* Why a tolerance was not met, or why recovery failed. */
typedef int midbf_cause;
enum {
  MIDBF_CAUSE_NONE = 0,
  MIDBF_CAUSE_ROUNDING = 1,      /* double precision does not hold the phase that well */
  MIDBF_CAUSE_NOISE = 2,         /* the kernel's own values are not that accurate */
  MIDBF_CAUSE_RANK_LIMIT = 3,    /* a rank fixed in the options is too small */
  MIDBF_CAUSE_MEMORY_LIMIT = 4,  /* a more accurate factorization does not fit */
  MIDBF_CAUSE_TOO_FEW_LINES = 5, /* the given rows and columns do not determine the phase */
  MIDBF_CAUSE_UNDERSAMPLED = 6,  /* the points are too sparse to unwrap the phase */
  MIDBF_CAUSE_NOT_LOW_RANK = 7,  /* the phase or the amplitude has no low-rank form */
  MIDBF_CAUSE_NOT_CONVERGED = 8, /* tightening the factorization did not help enough */
  MIDBF_CAUSE_EDGE = 9 /* the kernel has an edge or an outlier: it needs a complete check */
};

/* The version of the library in use, as "major.minor.patch". The string is static. */
MIDBF_API const char* midbf_version(void);

/* The instruction set that the kernels use on this machine, such as "AVX2". Static. */
MIDBF_API const char* midbf_instruction_set(void);

/* The message of this thread's last failed call; empty if there was none. It is valid until the
 * thread's next failure. */
MIDBF_API const char* midbf_last_message(void);

/* The cause of this thread's last failure, where it was one of tolerance or recovery. */
MIDBF_API midbf_cause midbf_last_cause(void);

/* The error that this thread's last failed call reached; NaN if it measured none. */
MIDBF_API double midbf_last_error_reached(void);

/* ---- Callbacks ------------------------------------------------------------------------------ */

/* What a callback returns to go on. Any other value stops the call: a callback that dies in a
 * foreign runtime often returns 0 or garbage, which must not pass for success. */
enum { MIDBF_CALLBACK_OK = 0x4F4B };

typedef int midbf_side;
enum {
  MIDBF_ROWS = 0,   /* the points x */
  MIDBF_COLUMNS = 1 /* the points xi */
};

typedef int midbf_operation;
enum {
  MIDBF_FORWARD = 0,   /* K:   N values in, M out */
  MIDBF_TRANSPOSE = 1, /* K^T: M values in, N out */
  MIDBF_ADJOINT = 2    /* K^*: M values in, N out */
};

typedef int midbf_stage;
enum {
  MIDBF_STAGE_PLAN = 0,     /* the recovery paths */
  MIDBF_STAGE_RECOVERY = 1, /* the low-rank phase and amplitude */
  MIDBF_STAGE_LAYOUT = 2,   /* trees and the choice of levels */
  MIDBF_STAGE_BUILD = 3,    /* the butterfly's factors */
  MIDBF_STAGE_CHECK = 4     /* the measurement of the error */
};

/* Sets block[i + j * m] to the phase, best not wrapped, at (rows[i], columns[j]). */
typedef int (*midbf_phase_callback)(void* context, int64_t m, const int64_t* rows, int64_t n,
                                    const int64_t* columns, double* block);

/* Sets block[i + j * m] to the kernel's entry, or its amplitude, at (rows[i], columns[j]). */
typedef int (*midbf_entry_callback)(void* context, int64_t m, const int64_t* rows, int64_t n,
                                    const int64_t* columns, midbf_complex* block);

/* Applies an operator to `count` vectors. They follow each other without gaps in both arrays. */
typedef int (*midbf_matvec_callback)(void* context, int64_t count, const midbf_complex* input,
                                     midbf_complex* output);

/* Writes `count` whole rows (N values each) or columns (M values each) of the phase, one after
 * the other. */
typedef int (*midbf_lines_callback)(void* context, midbf_side side, int64_t count,
                                    const int64_t* indices, double* lines);

/* Hears that `fraction` (0 to 1) of a stage is done; a stage starts over if it is rebuilt. It
 * always runs on the calling thread. Any result but MIDBF_CALLBACK_OK cancels the call. */
typedef int (*midbf_progress_callback)(void* context, midbf_stage stage, double fraction);

/* How far a call has got. It is lent to a monitor, and is valid only until that returns. */
typedef struct midbf_progress midbf_progress;

/* A progress callback that can ask for more. It is called at the same times, on the same terms. */
typedef int (*midbf_monitor_callback)(void* context, const midbf_progress* progress);

/* What a midbf_progress_callback would hear. */
MIDBF_API midbf_status midbf_progress_get_stage(const midbf_progress* progress, midbf_stage* stage,
                                                double* fraction);
/* An estimate of the fraction of the whole call that is done. It never falls, even if stages start
 * over, and is 1 only in the last report. */
MIDBF_API midbf_status midbf_progress_get_overall(const midbf_progress* progress, double* fraction);
/* What the build is expected to cost, in direct sums: one is the time to read all M N entries from
 * a callback with a few elementary functions in it. It comes from counts, not from timings, and is
 * 0 until it is reported, before MIDBF_STAGE_BUILD begins. A second build has its own. */
MIDBF_API midbf_status midbf_progress_get_forecast(const midbf_progress* progress,
                                                   double* direct_sums);

/* ---- Options -------------------------------------------------------------------------------- */

/* Wherever options are taken, NULL stands for the defaults. */
typedef struct midbf_options midbf_options;

typedef int midbf_method;
enum {
  MIDBF_METHOD_AUTO = 0,
  MIDBF_METHOD_SHARED = 1,   /* butterfly with shared real bases; needs a low-rank phase */
  MIDBF_METHOD_PER_PAIR = 2, /* butterfly with one complex basis for each pair of boxes */
  MIDBF_METHOD_DIRECT = 3,   /* direct sum over a low-rank phase; stores no entries */
  MIDBF_METHOD_DENSE = 4     /* the stored matrix */
};

/* No sample can rule out a flaw in a few entries; only a complete check does. */
typedef int midbf_check;
enum {
  MIDBF_CHECK_AUTO = 0,     /* complete up to 2^24 entries, or 2^30 if a sample shows an edge */
  MIDBF_CHECK_COMPLETE = 1, /* reads every entry once, and so shows the error of every line */
  MIDBF_CHECK_SAMPLED = 2   /* reads a few lines and a block; for kernels smooth in pieces */
};

typedef int midbf_precision;
enum {
  MIDBF_PRECISION_AUTO = 0,  /* single precision where the tolerance allows */
  MIDBF_PRECISION_DOUBLE = 1 /* double precision throughout */
};

typedef int midbf_unwrapping;
enum {
  MIDBF_UNWRAPPING_CHAINED = 0,    /* each line against a nearby one; works at Nyquist sampling */
  MIDBF_UNWRAPPING_TREE = 1,       /* first order along the path (Algorithms 4 and 6) */
  MIDBF_UNWRAPPING_THIRD_ORDER = 2 /* uniform grids in one dimension (Algorithms 2 and 3) */
};

typedef int midbf_sampling;
enum {
  MIDBF_SAMPLING_SPREAD = 0,        /* farthest-first, then checked on fresh points */
  MIDBF_SAMPLING_MOCK_CHEBYSHEV = 1 /* the points nearest to a Chebyshev grid on the box */
};

MIDBF_API midbf_status midbf_options_create(midbf_options** options);
MIDBF_API void midbf_options_destroy(midbf_options* options);

/* The relative 2-norm error allowed in K f for random f: above 0 and below 1. Default 1e-6. */
MIDBF_API midbf_status midbf_options_set_tolerance(midbf_options* options, double tolerance);

/* Threads for building, and for applying what is built or loaded: at most 1024. The default, 0,
 * takes OpenMP's count. Results do not depend on it. */
MIDBF_API midbf_status midbf_options_set_threads(midbf_options* options, int64_t threads);

/* The same seed gives the same bits on one machine. Default 0. */
MIDBF_API midbf_status midbf_options_set_seed(midbf_options* options, uint64_t seed);

/* The bytes that one call may hold. The default, 0, takes what the machine or its cgroup allows. */
MIDBF_API midbf_status midbf_options_set_memory_limit(midbf_options* options, int64_t bytes);

/* Options hold one progress callback or one monitor: each call replaces it, and NULL removes it. */
MIDBF_API midbf_status midbf_options_set_progress(midbf_options* options,
                                                  midbf_progress_callback progress, void* context);
MIDBF_API midbf_status midbf_options_set_monitor(midbf_options* options,
                                                 midbf_monitor_callback monitor, void* context);

/* If `keep` is not 0, midbf_factorize and midbf_recover hand over their best result along with
 * MIDBF_ERROR_TOLERANCE, where they have one. The caller then owns it. Default 0. */
MIDBF_API midbf_status midbf_options_set_keep_inexact(midbf_options* options, int keep);

/* The number of vectors that most applies will take together: at least 1, which is the default.
 * It only guides the layout; one for large batches is slower on single vectors. */
MIDBF_API midbf_status midbf_options_set_batch(midbf_options* options, int64_t batch);

/* The number of applies that are expected. It only guides the layout: few favour a quick build, and
 * many a quick apply. The default, 0, stands for a hundred. */
MIDBF_API midbf_status midbf_options_set_applies(midbf_options* options, int64_t applies);

/* How the error is measured. Up to 2^30 entries, a sampled check becomes complete if it meets an
 * edge or an outlier. A black box's check is always complete. A fixed set of phase lines has only a
 * sampled one, and refuses MIDBF_CHECK_COMPLETE. */
MIDBF_API midbf_status midbf_options_set_check(midbf_options* options, midbf_check check);

/* If `real` is not 0, the factorization is of Re K, and the tolerance is relative to Re K. That is
 * the quick way to a cosine or a Bessel kernel. A real vector costs one apply, and a complex one
 * two. Default 0. */
MIDBF_API midbf_status midbf_options_set_real(midbf_options* options, int real);

/* If `single` is not 0, the factorization may write its results in single precision. A tolerance
 * below 5e-7 is then refused, since they could not hold it. Default 0. */
MIDBF_API midbf_status midbf_options_set_single(midbf_options* options, int single);

MIDBF_API midbf_status midbf_options_set_method(midbf_options* options, midbf_method method);
MIDBF_API midbf_status midbf_options_set_precision(midbf_options* options,
                                                   midbf_precision precision);

/* The paper's parameters. For each number the default, 0, lets the library choose. */

MIDBF_API midbf_status midbf_options_set_unwrapping(midbf_options* options,
                                                    midbf_unwrapping unwrapping);
/* tau, in turns and at most 1/2: a larger step between neighbours counts as a jump. */
MIDBF_API midbf_status midbf_options_set_jump_threshold(midbf_options* options, double tau);
/* r: the largest rank of the phase. */
MIDBF_API midbf_status midbf_options_set_phase_rank(midbf_options* options, int64_t r);
/* q: rows and columns read for each unit of the phase's rank. */
MIDBF_API midbf_status midbf_options_set_phase_oversampling(midbf_options* options, int64_t q);
/* k: the rank of the butterfly's bases. If `adaptive` is not 0, a basis stops below k once it
 * meets the tolerance. */
MIDBF_API midbf_status midbf_options_set_basis_rank(midbf_options* options, int64_t k,
                                                    int adaptive);
/* t: far points sampled for each unit of a basis's rank. */
MIDBF_API midbf_status midbf_options_set_basis_oversampling(midbf_options* options, int64_t t);
/* How per-pair bases choose those points. */
MIDBF_API midbf_status midbf_options_set_sampling(midbf_options* options, midbf_sampling sampling);
/* n0: the mean number of points in a leaf is at most this, and more than half of it. */
MIDBF_API midbf_status midbf_options_set_leaf_size(midbf_options* options, int64_t n0);

/* ---- Points --------------------------------------------------------------------------------- */

typedef struct midbf_points midbf_points;

enum { MIDBF_MAX_AXES = 4 }; /* of a grid */

/* Copies `count` points (0 to 2^31 - 1) of `dimension` 1 to 16. Coordinate a of point i is
 * coordinates[a + i * dimension]. Each axis may have its own unit.
 *
 * The position comes first. Data that belongs to the point, such as a height or a weight, may
 * follow it. More than 4 coordinates are for kernels that are given by their phase. */
MIDBF_API midbf_status midbf_points_create(int64_t count, int64_t dimension,
                                           const double* coordinates, midbf_points** points);

/* The same, for points that form a grid in index space, however it is tilted or curved. `shape` has
 * the lengths of its 1 to 4 `axes`, whose product is `count`. The last axis runs fastest: point
 * (i, j) is number i * shape[1] + j. If your first axis runs fastest, reverse the shape.
 *
 * Grids are quicker to factorize and take less memory; accuracy does not depend on the shape.
 * Straight grids are found without this call, in any order of the points. A factorization keeps the
 * shape: see midbf_factorization_get_grid. */
MIDBF_API midbf_status midbf_points_create_grid(int64_t count, int64_t dimension,
                                                const double* coordinates, int64_t axes,
                                                const int64_t* shape, midbf_points** points);

MIDBF_API void midbf_points_destroy(midbf_points* points);

/* ---- Kernels -------------------------------------------------------------------------------- */

/* One way to read K, on row points `x` and column points `xi`. A context must stay valid while the
 * kernel is in use. */
typedef struct midbf_kernel midbf_kernel;

/* From the phase itself: the best choice where there is a formula. */
MIDBF_API midbf_status midbf_kernel_create_phase(const midbf_points* x, const midbf_points* xi,
                                                 midbf_phase_callback phase, void* context,
                                                 midbf_kernel** kernel);

/* From complex entries (the paper's Scenario 1). K need not have a single phase. */
MIDBF_API midbf_status midbf_kernel_create_entries(const midbf_points* x, const midbf_points* xi,
                                                   midbf_entry_callback entries, void* context,
                                                   midbf_kernel** kernel);

/* From a black box (Scenario 2). `forward` applies K. `backward` applies `backward_operation`,
 * which is MIDBF_TRANSPOSE or MIDBF_ADJOINT. */
MIDBF_API midbf_status midbf_kernel_create_matvec(const midbf_points* x, const midbf_points* xi,
                                                  midbf_matvec_callback forward,
                                                  midbf_matvec_callback backward,
                                                  midbf_operation backward_operation, void* context,
                                                  midbf_kernel** kernel);

/* From rows and columns of the phase, computed on request (Scenario 3). */
MIDBF_API midbf_status midbf_kernel_create_phase_lines(const midbf_points* x,
                                                       const midbf_points* xi,
                                                       midbf_lines_callback lines, void* context,
                                                       midbf_kernel** kernel);

/* From a fixed set of distinct rows and columns of the phase (Scenario 3). Row rows[k] starts at
 * row_phases[k * N], and column columns[k] at column_phases[k * M]. */
MIDBF_API midbf_status midbf_kernel_create_phase_samples(
    const midbf_points* x, const midbf_points* xi, int64_t row_count, const int64_t* rows,
    const double* row_phases, int64_t column_count, const int64_t* columns,
    const double* column_phases, midbf_kernel** kernel);

/* From factors: Phi(i, j) is the sum over k < rank of u[k + i * rank] * v[k + j * rank]. The rank
 * is at most 4096. */
MIDBF_API midbf_status midbf_kernel_create_phase_factors(const midbf_points* x,
                                                         const midbf_points* xi, int64_t rank,
                                                         const double* u, const double* v,
                                                         midbf_kernel** kernel);

MIDBF_API void midbf_kernel_destroy(midbf_kernel* kernel);

/* Gives a smooth amplitude to a kernel made by one of the midbf_kernel_create_phase* functions.
 * Entries and matvecs carry their amplitude themselves. NULL restores the amplitude 1. */
MIDBF_API midbf_status midbf_kernel_set_amplitude(midbf_kernel* kernel,
                                                  midbf_entry_callback amplitude, void* context);

typedef int midbf_unit;
enum {
  MIDBF_UNIT_TURNS = 0,  /* K = a exp(2 pi i Phi) */
  MIDBF_UNIT_RADIANS = 1 /* K = a exp(i Phi) */
};

/* The unit of the phase that a kernel from midbf_kernel_create_phase* was given. Default turns.
 * What midbf_recover makes is always in turns. */
MIDBF_API midbf_status midbf_kernel_set_phase_unit(midbf_kernel* kernel, midbf_unit unit);

/* Makes `*value` the entry wherever x and xi are equal in all the coordinates that both have. The
 * callbacks may give anything there, such as the Inf of 1 / r. It is for kernels from a phase
 * callback, factors or entries. NULL removes the value. */
MIDBF_API midbf_status midbf_kernel_set_coincident(midbf_kernel* kernel,
                                                   const midbf_complex* value);

/* If `thread_safe` is not 0, the phase, entry and amplitude callbacks may be called from several of
 * the library's threads at once. Default 0. */
MIDBF_API midbf_status midbf_kernel_set_thread_safe(midbf_kernel* kernel, int thread_safe);

/* ---- Recovery by itself --------------------------------------------------------------------- */

/* The paths along which phases are unwrapped. It serves any kernel on the same points. */
typedef struct midbf_recovery_plan midbf_recovery_plan;

MIDBF_API midbf_status midbf_recovery_plan_create(const midbf_points* x, const midbf_points* xi,
                                                  const midbf_options* options,
                                                  midbf_recovery_plan** plan);
MIDBF_API void midbf_recovery_plan_destroy(midbf_recovery_plan* plan);

/* Writes one side's points in breadth-first order, and each point's predecessor (parents[i] is
 * that of point i; the root's is -1). Both arrays have `count` elements, as the side has. */
MIDBF_API midbf_status midbf_recovery_plan_get_path(const midbf_recovery_plan* plan,
                                                    midbf_side side, int64_t count, int64_t* order,
                                                    int64_t* parents);

/* Makes a low-rank kernel that matches fresh entries of `kernel` to the tolerance:
 *
 *     K(i, j) = s(i) t(j) (p_i . q_j) exp(2 pi i u_i . v_j).
 *
 * `plan` may be NULL. The result holds no callback and can be factorized like any kernel; that
 * factorization is checked against the recovered kernel, not the original one. */
MIDBF_API midbf_status midbf_recover(const midbf_kernel* kernel, const midbf_recovery_plan* plan,
                                     const midbf_options* options, midbf_kernel** recovered);

/* Reads the block at (rows[i], columns[j]) from a phase, entry, factor or recovered kernel. */
MIDBF_API midbf_status midbf_kernel_evaluate(const midbf_kernel* kernel, int64_t m,
                                             const int64_t* rows, int64_t n, const int64_t* columns,
                                             midbf_complex* block);

/* The following take a recovered kernel. `count` is the number of points on that side, and `rank`
 * the one that midbf_kernel_get_ranks gives. */

/* The amplitude's rank is 0 where the scales s and t are all of it. */
MIDBF_API midbf_status midbf_kernel_get_ranks(const midbf_kernel* kernel, int64_t* phase_rank,
                                              int64_t* amplitude_rank);
/* u or v, as factors[k + i * rank]. */
MIDBF_API midbf_status midbf_kernel_get_phase_factors(const midbf_kernel* kernel, midbf_side side,
                                                      int64_t rank, int64_t count, double* factors);
/* p or q, as factors[k + i * rank]. */
MIDBF_API midbf_status midbf_kernel_get_amplitude_factors(const midbf_kernel* kernel,
                                                          midbf_side side, int64_t rank,
                                                          int64_t count, midbf_complex* factors);
/* s or t: whatever depends on one side alone, such as a mask and the gauge of the phase. */
MIDBF_API midbf_status midbf_kernel_get_scales(const midbf_kernel* kernel, midbf_side side,
                                               int64_t count, midbf_complex* scales);
/* For each point, the number (from 0) of its piece. The phase is smooth within a piece. */
MIDBF_API midbf_status midbf_kernel_get_pieces(const midbf_kernel* kernel, midbf_side side,
                                               int64_t count, int64_t* pieces);
/* The relative root-mean-square error of its entries. */
MIDBF_API midbf_status midbf_kernel_get_error_estimate(const midbf_kernel* kernel, double* error);

/* ---- Factorizations ------------------------------------------------------------------------- */

/* Immutable, and independent of the kernel, the points and the options that it came from. */
typedef struct midbf_factorization midbf_factorization;

typedef int midbf_statistic;
enum {
  MIDBF_STATISTIC_BYTES = 0,           /* memory held */
  MIDBF_STATISTIC_WORKSPACE_BYTES = 1, /* memory of a workspace for one vector */
  MIDBF_STATISTIC_THREADS = 2,         /* threads that an apply uses by default */
  MIDBF_STATISTIC_DEPTH = 3,           /* L: each level has 2^L pairs of boxes */
  MIDBF_STATISTIC_LEVELS = 4,          /* levels of bases, on both sides together */
  MIDBF_STATISTIC_BASIS_RANK = 5,      /* the largest rank of a basis */
  MIDBF_STATISTIC_PHASE_RANK = 6,      /* 0 if it was built straight from entries */
  MIDBF_STATISTIC_PRECISION_BITS = 7,  /* 32 or 64: the arithmetic of an apply */
  MIDBF_STATISTIC_GEMM_FLOPS = 8,      /* in the levels, for one vector */
  MIDBF_STATISTIC_ENTRIES = 9          /* entries and carriers computed in one apply */
};

/* A factorization is a sum of blocks, each on some rows and columns. A smooth kernel is one. */
typedef int midbf_block_type;
enum {
  MIDBF_BLOCK_TYPE_BUTTERFLY = 0, /* a direct sum counts as one of rank 0 */
  MIDBF_BLOCK_TYPE_LOW_RANK = 1,  /* a product of two thin matrices */
  MIDBF_BLOCK_TYPE_DENSE = 2,     /* stored entries */
  MIDBF_BLOCK_TYPE_PATCH = 3      /* corrections to a few entries of the other blocks */
};

/* What a vector's elements are. A complex number is its real part and then its imaginary part. */
typedef int midbf_type;
enum {
  MIDBF_TYPE_COMPLEX_DOUBLE = 0,
  MIDBF_TYPE_COMPLEX_FLOAT = 1,
  MIDBF_TYPE_DOUBLE = 2,
  MIDBF_TYPE_FLOAT = 3
};

/* Recovers the phase if need be, factorizes, and measures the error against `kernel` itself.
 * Success means that the tolerance was met. */
MIDBF_API midbf_status midbf_factorize(const midbf_kernel* kernel, const midbf_options* options,
                                       midbf_factorization** factorization);
MIDBF_API void midbf_factorization_destroy(midbf_factorization* factorization);

MIDBF_API midbf_status midbf_factorization_get_shape(const midbf_factorization* factorization,
                                                     int64_t* rows, int64_t* columns);
/* The shape that one side's points were given in, with the last axis fastest. `shape` has room for
 * MIDBF_MAX_AXES lengths. Points that were given without a shape have one axis. */
MIDBF_API midbf_status midbf_factorization_get_grid(const midbf_factorization* factorization,
                                                    midbf_side side, int64_t* axes, int64_t* shape);
/* The narrowest type of its results, as midbf_options_set_real and _set_single have made it. */
MIDBF_API midbf_status midbf_factorization_get_type(const midbf_factorization* factorization,
                                                    midbf_type* type);
/* The measured relative 2-norm error for random input. */
MIDBF_API midbf_status
midbf_factorization_get_error_estimate(const midbf_factorization* factorization, double* error);
/* The check that measured it; never MIDBF_CHECK_AUTO. */
MIDBF_API midbf_status midbf_factorization_get_check(const midbf_factorization* factorization,
                                                     midbf_check* check);
/* The method chosen; never MIDBF_METHOD_AUTO. */
MIDBF_API midbf_status midbf_factorization_get_method(const midbf_factorization* factorization,
                                                      midbf_method* method);
MIDBF_API midbf_status midbf_factorization_get_statistic(const midbf_factorization* factorization,
                                                         midbf_statistic statistic, int64_t* value);
/* The wall time that a stage of the build took; 0 for a loaded factorization. */
MIDBF_API midbf_status midbf_factorization_get_seconds(const midbf_factorization* factorization,
                                                       midbf_stage stage, double* seconds);

/* The number of all blocks, and of those of one type. */
MIDBF_API midbf_status midbf_factorization_get_block_count(const midbf_factorization* factorization,
                                                           int64_t* count);
MIDBF_API midbf_status midbf_factorization_get_block_count_by_type(
    const midbf_factorization* factorization, midbf_block_type type, int64_t* count);
/* The type of block number `block` (from 0), and how many rows and columns it has. `rank` is that
 * of a low-rank block, the largest of a butterfly's bases, and otherwise 0. */
MIDBF_API midbf_status midbf_factorization_get_block(const midbf_factorization* factorization,
                                                     int64_t block, midbf_block_type* type,
                                                     int64_t* rank, int64_t* rows,
                                                     int64_t* columns);
/* Writes its rows or its columns, in rising order. `count` is their number. */
MIDBF_API midbf_status
midbf_factorization_get_block_indices(const midbf_factorization* factorization, int64_t block,
                                      midbf_side side, int64_t count, int64_t* indices);

/* Applies K, its transpose or its adjoint to `count` vectors. Vector k starts at
 * input[k * input_stride] and its result at output[k * output_stride]. A stride is at least the
 * vector's length. Vectors and results may interleave, but not overlap. The call borrows a
 * workspace that the factorization keeps for the next one; concurrent calls allocate their own. */
MIDBF_API midbf_status midbf_factorization_apply(const midbf_factorization* factorization,
                                                 midbf_operation operation, int64_t count,
                                                 const midbf_complex* input, int64_t input_stride,
                                                 midbf_complex* output, int64_t output_stride);

/* The same for vectors of any type, which are read and written where they lie. Strides count
 * elements of the array's own type. An output that would lose something is refused: it can be real
 * only if the factorization and the input are, and single only if the factorization's type is. */
MIDBF_API midbf_status midbf_factorization_apply_typed(const midbf_factorization* factorization,
                                                       midbf_operation operation, int64_t count,
                                                       midbf_type input_type, const void* input,
                                                       int64_t input_stride, midbf_type output_type,
                                                       void* output, int64_t output_stride);

/* The memory for applying one factorization: one for each concurrent caller. */
typedef struct midbf_workspace midbf_workspace;

/* Makes room to work on `batch` vectors together (at least 1; more than 16 gains nothing) with
 * `threads` threads (0 for the factorization's count). It keeps the factorization alive. */
MIDBF_API midbf_status midbf_workspace_create(const midbf_factorization* factorization,
                                              int64_t batch, int64_t threads,
                                              midbf_workspace** workspace);
MIDBF_API void midbf_workspace_destroy(midbf_workspace* workspace);

/* As midbf_factorization_apply, for any `count`, and without allocating. */
MIDBF_API midbf_status midbf_workspace_apply(midbf_workspace* workspace, midbf_operation operation,
                                             int64_t count, const midbf_complex* input,
                                             int64_t input_stride, midbf_complex* output,
                                             int64_t output_stride);
MIDBF_API midbf_status midbf_workspace_apply_typed(midbf_workspace* workspace,
                                                   midbf_operation operation, int64_t count,
                                                   midbf_type input_type, const void* input,
                                                   int64_t input_stride, midbf_type output_type,
                                                   void* output, int64_t output_stride);

/* ---- Saving and loading --------------------------------------------------------------------- */

/* Replaces the file at `path` atomically: after a failure the old file is whole. */
MIDBF_API midbf_status midbf_factorization_save(const midbf_factorization* factorization,
                                                const char* path);
/* Of the options, the threads and the memory limit count. */
MIDBF_API midbf_status midbf_factorization_load(const char* path, const midbf_options* options,
                                                midbf_factorization** factorization);

/* The same bytes in memory. `size` is at least the saved size when saving, and exact when
 * loading. */
MIDBF_API midbf_status midbf_factorization_get_saved_size(const midbf_factorization* factorization,
                                                          int64_t* size);
MIDBF_API midbf_status midbf_factorization_save_buffer(const midbf_factorization* factorization,
                                                       void* buffer, int64_t size);
MIDBF_API midbf_status midbf_factorization_load_buffer(const void* buffer, int64_t size,
                                                       const midbf_options* options,
                                                       midbf_factorization** factorization);

#ifdef __cplusplus
}
#endif

#endif /* MIDBF_H */
