/* Shows progress, and lets Ctrl-C cancel a build. Here the kernel raises the signal itself. */
#include <midbf.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 4096 };
static double x[N];
static sig_atomic_t stop;

static void on_signal(int number) { *(volatile sig_atomic_t*)&stop = number; }

static int on_progress(void* stop, midbf_stage stage, double fraction) {
  printf("stage %d: %3.0f%%\n", stage, 100 * fraction);
  return *(volatile sig_atomic_t*)stop ? 0 : MIDBF_CALLBACK_OK;
}

static int phase(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                 double* block) {
  (void)context;
  if (!stop) raise(SIGINT);
  for (int64_t k = 0; k < m * n; ++k) block[k] = N * x[rows[k % m]] * x[columns[k / m]];
  return MIDBF_CALLBACK_OK;
}

int main(void) {
  for (int i = 0; i < N; ++i) x[i] = (double)i / N;
  signal(SIGINT, on_signal);

  /* A failed call leaves its handle NULL, which the next one refuses, so one check is enough. */
  midbf_points* points;
  midbf_kernel* kernel;
  midbf_options* options;
  midbf_factorization* k;
  midbf_points_create(N, 1, x, &points);
  midbf_kernel_create_phase(points, points, phase, NULL, &kernel);
  midbf_options_create(&options);
  midbf_options_set_progress(options, on_progress, &stop);
  const midbf_status status = midbf_factorize(kernel, options, &k);
  puts(midbf_last_message());

  midbf_factorization_destroy(k);
  midbf_options_destroy(options);
  midbf_kernel_destroy(kernel);
  midbf_points_destroy(points);
  return status == MIDBF_ERROR_CANCELLED ? EXIT_SUCCESS : EXIT_FAILURE;
}
