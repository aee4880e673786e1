/* The header is plain C99, and loading the library leaves the host's settings alone. */
#include <midbf.h>

#include <cblas.h>
#include <dlfcn.h>
#include <float.h>
#include <omp.h>
#include <stdio.h>
#include <sys/stat.h>

static int fail(const char* why) {
  fprintf(stderr, "%s\n", why);
  return 1;
}

/* Linux counts a link for each thread. */
static long thread_links(void) {
  struct stat tasks;
  return stat("/proc/self/task", &tasks) == 0 ? (long)tasks.st_nlink : 0;
}

int main(int count, char** arguments) {
  volatile double smallest = DBL_MIN;
  if (count != 2) return fail("usage: load LIBRARY");
  if (sizeof(midbf_complex) != 2 * sizeof(double)) return fail("midbf_complex is not two doubles");
  openblas_set_num_threads(3);
  omp_set_num_threads(5);
  const int blas_threads = openblas_get_num_threads();
  const long links = thread_links();
  if (dlopen(arguments[1], RTLD_NOW) == NULL) return fail(dlerror());
  if (thread_links() != links) return fail("loading has started threads");
  if (omp_get_max_threads() != 5) return fail("OpenMP's thread count has changed");
  if (openblas_get_num_threads() != blas_threads)
    return fail("OpenBLAS's thread count has changed");
  if (smallest / 2 == 0) return fail("subnormal numbers are now flushed to zero");
  return 0;
}
