/* g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), for 4096 values of each. */
#include <complex.h>
#include <math.h>
#include <midbf.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 4096 };
static double x[N], xi[N];
static midbf_complex f[N], g[N];

static double turns(int64_t i, int64_t j) { return x[i] * xi[j] + x[i] * x[i] * fabs(xi[j]) / 4; }

static int phase(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                 double* block) {
  (void)context;
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i) block[i + j * m] = turns(rows[i], columns[j]);
  }
  return MIDBF_CALLBACK_OK;
}

static void check(midbf_status status) {
  if (status == MIDBF_SUCCESS) return;
  fprintf(stderr, "%s\n", midbf_last_message());
  exit(EXIT_FAILURE);
}

int main(void) {
  for (int i = 0; i < N; ++i) {
    x[i] = (double)i / N;
    xi[i] = i - 0.5 * N;
    f[i] = cos(1.0 * i * i);
  }

  midbf_points *rows, *columns;
  midbf_kernel* kernel;
  midbf_factorization* k;
  check(midbf_points_create(N, 1, x, &rows));
  check(midbf_points_create(N, 1, xi, &columns));
  check(midbf_kernel_create_phase(rows, columns, phase, NULL, &kernel));
  check(midbf_factorize(kernel, NULL, &k)); /* NULL: the default options, with tolerance 1e-6 */
  check(midbf_factorization_apply(k, MIDBF_FORWARD, 1, f, N, g, N));
  midbf_factorization_destroy(k);
  midbf_kernel_destroy(kernel);
  midbf_points_destroy(columns);
  midbf_points_destroy(rows);

  double wrong = 0, total = 0;
  for (int i = 0; i < N; i += 17) {
    midbf_complex sum = 0;
    for (int j = 0; j < N; ++j) sum += cexp(2 * acos(-1) * I * turns(i, j)) * f[j];
    wrong = hypot(wrong, cabs(g[i] - sum));
    total = hypot(total, cabs(sum));
  }
  printf("error against direct summation: %.1e\n", wrong / total);
  return wrong / total < 1e-6 ? EXIT_SUCCESS : EXIT_FAILURE;
}
