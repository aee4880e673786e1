/* libmidbf_mpi: one factorization spread over the ranks of an MPI communicator
 *
 * Points, kernels and options are those of midbf.h, and so are statuses and midbf_last_message().
 * Every rank makes the same kernel, on all points. Each then builds and holds only its share of the
 * factorization, and gives and gets only its own part of each vector.
 *
 * Collective calls
 *   midbf_mpi_factorize, _apply, _apply_typed and _destroy are made by all ranks, in the same
 * order. If one rank fails, all return its status and its message. The exceptions are a null
 * communicator and a NULL factorization, which leave no way to tell the others.
 *
 * Threads and callbacks
 *   Only the calling thread uses MPI, so MPI_THREAD_FUNNELED is enough. Ranks call their callbacks
 *   at different times and with different arguments, so a callback must not wait for another rank.
 */
#ifndef MIDBF_MPI_H
#define MIDBF_MPI_H

#include <midbf.h>
#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One rank's part of a factorization. It keeps its own copy of the communicator. */
typedef struct midbf_mpi_factorization midbf_mpi_factorization;

/* As midbf_factorize, on all ranks of `comm` together.
 *
 * This rank's part of a vector is `local_rows` of the M values, or `local_columns` of the N, and
 * follows that of the rank before it. Any sizes will do that add up to M and N, 0 included.
 *
 * The options must be the same on all ranks, except for the threads, the progress callback and the
 * memory limit. That limit is for each rank, and the smallest one counts. By default the ranks on a
 * machine divide its memory. */
MIDBF_API midbf_status midbf_mpi_factorize(MPI_Comm comm, const midbf_kernel* kernel,
                                           const midbf_options* options, int64_t local_rows,
                                           int64_t local_columns,
                                           midbf_mpi_factorization** factorization);

/* The same, for the Fortran handle of a communicator. */
MIDBF_API midbf_status midbf_mpi_factorize_fortran(MPI_Fint comm, const midbf_kernel* kernel,
                                                   const midbf_options* options, int64_t local_rows,
                                                   int64_t local_columns,
                                                   midbf_mpi_factorization** factorization);

/* It may also come after MPI_Finalize. */
MIDBF_API void midbf_mpi_factorization_destroy(midbf_mpi_factorization* factorization);

/* As midbf_factorization_apply, on this rank's parts of the vectors. All ranks pass the same
 * `operation` and `count`. The array of an empty part may be NULL. */
MIDBF_API midbf_status midbf_mpi_factorization_apply(midbf_mpi_factorization* factorization,
                                                     midbf_operation operation, int64_t count,
                                                     const midbf_complex* input,
                                                     int64_t input_stride, midbf_complex* output,
                                                     int64_t output_stride);

/* As midbf_factorization_apply_typed. All ranks also pass the same types. */
MIDBF_API midbf_status midbf_mpi_factorization_apply_typed(midbf_mpi_factorization* factorization,
                                                           midbf_operation operation, int64_t count,
                                                           midbf_type input_type, const void* input,
                                                           int64_t input_stride,
                                                           midbf_type output_type, void* output,
                                                           int64_t output_stride);

/* The rest are as in midbf.h, and do not communicate. The error, the check and the method are the
 * same on all ranks. Statistics and times are those of this rank's part, and a block counts on
 * every rank that has a share or a copy of it. */

MIDBF_API midbf_status midbf_mpi_factorization_get_error_estimate(
    const midbf_mpi_factorization* factorization, double* error);
MIDBF_API midbf_status
midbf_mpi_factorization_get_check(const midbf_mpi_factorization* factorization, midbf_check* check);
MIDBF_API midbf_status
midbf_mpi_factorization_get_type(const midbf_mpi_factorization* factorization, midbf_type* type);
MIDBF_API midbf_status midbf_mpi_factorization_get_method(
    const midbf_mpi_factorization* factorization, midbf_method* method);
MIDBF_API midbf_status midbf_mpi_factorization_get_statistic(
    const midbf_mpi_factorization* factorization, midbf_statistic statistic, int64_t* value);
MIDBF_API midbf_status midbf_mpi_factorization_get_seconds(
    const midbf_mpi_factorization* factorization, midbf_stage stage, double* seconds);
MIDBF_API midbf_status midbf_mpi_factorization_get_block_count_by_type(
    const midbf_mpi_factorization* factorization, midbf_block_type type, int64_t* count);

#ifdef __cplusplus
}
#endif

#endif /* MIDBF_MPI_H */
