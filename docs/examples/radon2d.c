/* A generalized Radon transform on an n x n grid, given only its complex entries.
 * usage: radon2d [n] */
#define _POSIX_C_SOURCE 199309L
#include <complex.h>
#include <math.h>
#include <midbf.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const double kTwoPi = 6.283185307179586;
static const char* const kStages[] = {"plan", "recovery", "layout", "build", "check"};

/* Both sides have 2 coordinates for each point. Each x also has the two axes of an ellipse. */
typedef struct {
  double *x, *xi, *axes;
} Grid;

static midbf_complex entry(const Grid* grid, int64_t row, int64_t column) {
  const double *x = grid->x + 2 * row, *c = grid->axes + 2 * row, *xi = grid->xi + 2 * column;
  const double a = c[0] * xi[0], b = c[1] * xi[1];
  const double turns = x[0] * xi[0] + x[1] * xi[1] + sqrt(a * a + b * b);
  return cexp(I * kTwoPi * (turns - rint(turns)));
}

static int entries(void* grid, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                   midbf_complex* block) {
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i) block[i + j * m] = entry(grid, rows[i], columns[j]);
  }
  return MIDBF_CALLBACK_OK;
}

static int progress(void* context, midbf_stage stage, double fraction) {
  (void)context;
  fprintf(stderr, "\r%-8s %3.0f%%", kStages[stage], 100 * fraction);
  return MIDBF_CALLBACK_OK;
}

static void check(midbf_status status) {
  if (status == MIDBF_SUCCESS) return;
  fprintf(stderr, "\n%s\n", midbf_last_message());
  exit(EXIT_FAILURE);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* The seconds that g = K f takes. */
static double timed_apply(const midbf_factorization* k, int64_t size, const midbf_complex* f,
                          midbf_complex* g) {
  midbf_workspace* workspace;
  check(midbf_workspace_create(k, 1, 0, &workspace));
  const double start = now();
  check(midbf_workspace_apply(workspace, MIDBF_FORWARD, 1, f, size, g, size));
  const double seconds = now() - start;
  midbf_workspace_destroy(workspace);
  return seconds;
}

/* The relative error of g, against plain summation on 256 random rows. */
static double error_of(const Grid* grid, int64_t size, const midbf_complex* f,
                       const midbf_complex* g) {
  double wrong = 0, total = 0;
  for (int sample = 0; sample < 256; ++sample) {
    const int64_t row = rand() % size;
    midbf_complex sum = 0;
    for (int64_t j = 0; j < size; ++j) sum += entry(grid, row, j) * f[j];
    wrong += pow(cabs(g[row] - sum), 2);
    total += pow(cabs(sum), 2);
  }
  return sqrt(wrong / total);
}

int main(int argc, char** argv) {
  const int64_t n = argc > 1 ? strtol(argv[1], NULL, 10) : 256, size = n * n;
  const double tolerance = 1e-6;
  if (n < 1 || n > 4096) return fputs("usage: radon2d [n from 1 to 4096]\n", stderr), EXIT_FAILURE;
  double* values = malloc(6 * size * sizeof *values);
  midbf_complex* vectors = malloc(2 * size * sizeof *vectors);
  if (values == NULL || vectors == NULL) abort();
  Grid grid = {values, values + 2 * size, values + 4 * size};
  midbf_complex *f = vectors, *g = vectors + size;
  for (int64_t i = 0; i < size; ++i) {
    const int64_t index[2] = {i / n, i % n}, half = n / 2;
    for (int axis = 0; axis < 2; ++axis) {
      grid.x[2 * i + axis] = (double)index[axis] / (double)n;
      grid.xi[2 * i + axis] = (double)(index[axis] - half);
    }
    const double s = kTwoPi * grid.x[2 * i], t = kTwoPi * grid.x[2 * i + 1];
    grid.axes[2 * i] = (2 + sin(s) * sin(t)) / 16;
    grid.axes[2 * i + 1] = (2 + cos(s) * cos(t)) / 16;
    f[i] = cexp(I * kTwoPi * rand() / RAND_MAX);
  }

  midbf_points *x, *xi;
  midbf_kernel *kernel, *recovered;
  midbf_options* options;
  midbf_factorization *fast, *direct;
  check(midbf_points_create(size, 2, grid.x, &x));
  check(midbf_points_create(size, 2, grid.xi, &xi));
  check(midbf_kernel_create_entries(x, xi, entries, &grid, &kernel));
  check(midbf_options_create(&options));
  check(midbf_options_set_tolerance(options, tolerance));
  check(midbf_options_set_progress(options, progress, NULL));
  printf("radon2d: %lld x %lld entries, tolerance %g\n", (long long)size, (long long)size,
         tolerance);
  fflush(stdout);
  check(midbf_factorize(kernel, options, &fast));
  fputs("\r             \r", stderr);

  const double apply = timed_apply(fast, size, f, g), error = error_of(&grid, size, f, g);
  for (midbf_stage stage = MIDBF_STAGE_PLAN; stage <= MIDBF_STAGE_CHECK; ++stage) {
    double seconds;
    check(midbf_factorization_get_seconds(fast, stage, &seconds));
    printf("%-12s %.3f s\n", kStages[stage], seconds);
  }
  int64_t bytes, threads;
  check(midbf_factorization_get_statistic(fast, MIDBF_STATISTIC_BYTES, &bytes));
  check(midbf_factorization_get_statistic(fast, MIDBF_STATISTIC_THREADS, &threads));
  printf("apply        %.3f s\nmemory       %.1f MB\n", apply, 1e-6 * (double)bytes);
  printf("error        %.1e against direct summation\n", error);
  printf("machine      %s, %lld threads\n", midbf_instruction_set(), (long long)threads);
  fflush(stdout);

  /* The baseline is the library's own SIMD direct sum over the recovered phase. */
  check(midbf_options_set_progress(options, NULL, NULL));
  check(midbf_recover(kernel, NULL, options, &recovered));
  check(midbf_options_set_method(options, MIDBF_METHOD_DIRECT));
  check(midbf_factorize(recovered, options, &direct));
  const double baseline = timed_apply(direct, size, f, g);
  printf("speed-up     %.1f times the SIMD direct sum (%.3f s)\n", baseline / apply, baseline);

  midbf_factorization_destroy(direct);
  midbf_factorization_destroy(fast);
  midbf_options_destroy(options);
  midbf_kernel_destroy(recovered);
  midbf_kernel_destroy(kernel);
  midbf_points_destroy(xi);
  midbf_points_destroy(x);
  free(vectors);
  free(values);
  return error <= tolerance ? EXIT_SUCCESS : EXIT_FAILURE;
}
