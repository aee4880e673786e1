/* A Fourier integral operator in one dimension, spread over the ranks.
 * usage: mpirun -n 4 fio1d [n] */
#include <complex.h>
#include <math.h>
#include <midbf_mpi.h>
#include <stdio.h>
#include <stdlib.h>

static const double kTwoPi = 6.283185307179586;

typedef struct {
  double *x, *xi;
} Grid;

static double phase(double x, double xi) { return x * xi + (2 + sin(kTwoPi * x)) * fabs(xi) / 8; }

static int phases(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                  double* block) {
  const Grid* grid = context;
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i)
      block[i + j * m] = phase(grid->x[rows[i]], grid->xi[columns[j]]);
  }
  return MIDBF_CALLBACK_OK;
}

/* Element j of the input, which any rank can work out to check its result. */
static midbf_complex input(int64_t j) { return cexp(I * 1e6 * sin((double)j)); }

static void check(midbf_status status) {
  if (status == MIDBF_SUCCESS) return;
  fprintf(stderr, "%s\n", midbf_last_message());
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

int main(int argc, char** argv) {
  int rank, ranks, provided;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int64_t n = argc > 1 ? strtol(argv[1], NULL, 10) : 4096, half = n / 2;
  if (n < 1 || n > 1 << 26) {
    fputs("usage: fio1d [n from 1 to 2^26]\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }

  /* Every rank has all points, but only the elements [first, first + count) of f and g. */
  const int64_t first = n * rank / ranks, count = n * (rank + 1) / ranks - first;
  double* points = malloc(2 * n * sizeof *points);
  midbf_complex* vectors = malloc((2 * count + 1) * sizeof *vectors);
  if (points == NULL || vectors == NULL) abort();
  Grid grid = {points, points + n};
  midbf_complex *f = vectors, *g = vectors + count;
  for (int64_t i = 0; i < n; ++i) {
    grid.x[i] = (double)i / (double)n;
    grid.xi[i] = (double)(i - half);
  }
  for (int64_t j = 0; j < count; ++j) f[j] = input(first + j);

  midbf_points *x, *xi;
  midbf_kernel* kernel;
  midbf_mpi_factorization* k;
  check(midbf_points_create(n, 1, grid.x, &x));
  check(midbf_points_create(n, 1, grid.xi, &xi));
  check(midbf_kernel_create_phase(x, xi, phases, &grid, &kernel));
  check(midbf_mpi_factorize(MPI_COMM_WORLD, kernel, NULL, count, count, &k));
  check(midbf_mpi_factorization_apply(k, MIDBF_FORWARD, 1, f, count, g, count));

  /* The squared error and the squared size of some of this rank's rows. */
  double squares[2] = {0, 0};
  for (int64_t i = 0; i < count; i += count / 64 + 1) {
    midbf_complex sum = 0;
    for (int64_t j = 0; j < n; ++j) {
      sum += cexp(I * kTwoPi * phase(grid.x[first + i], grid.xi[j])) * input(j);
    }
    squares[0] += pow(cabs(g[i] - sum), 2);
    squares[1] += pow(cabs(sum), 2);
  }
  MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  const double error = sqrt(squares[0] / squares[1]);
  int64_t bytes;
  check(midbf_mpi_factorization_get_statistic(k, MIDBF_STATISTIC_BYTES, &bytes));
  printf("rank %d holds %.2f MB\n", rank, 1e-6 * (double)bytes);
  if (rank == 0) printf("error %.1e against direct summation\n", error);

  midbf_mpi_factorization_destroy(k);
  midbf_kernel_destroy(kernel);
  midbf_points_destroy(xi);
  midbf_points_destroy(x);
  free(vectors);
  free(points);
  MPI_Finalize();
  return error <= 1e-6 ? EXIT_SUCCESS : EXIT_FAILURE;
}
