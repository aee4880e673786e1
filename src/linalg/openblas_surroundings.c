/* What the private OpenBLAS finds in place of the process's environment, OpenMP's settings and
   Fortran's runtime. No other code sees these names: see cmake/private_blas.cmake. */
#include <stddef.h>
#include <string.h>

extern char** environ;

/* OpenBLAS starts no threads: the library calls it from its own, and threaded BLAS would make the
   bits depend on the count. Of the user's settings only those that describe the processor are
   passed on, for one that is newer than OpenBLAS. */
char* getenv(const char* name) {
  if (strstr(name, "_NUM_THREADS") != NULL) return "1";
  if (strcmp(name, "OPENBLAS_CORETYPE") != 0 && strcmp(name, "OPENBLAS_L2_SIZE") != 0) return NULL;
  const size_t size = strlen(name);
  for (char** entry = environ; entry != NULL && *entry != NULL; ++entry) {
    if (strncmp(*entry, name, size) == 0 && (*entry)[size] == '=') return *entry + size + 1;
  }
  return NULL;
}

/* The OpenMP build of OpenBLAS asks this before each call. */
int omp_get_max_threads(void) { return 1; }

/* Fortran's a // b, padded with blanks. It is all that LAPACK's routines need of libgfortran. */
/* NOLINTNEXTLINE(*-reserved-identifier,readability-identifier-naming) */
void _gfortran_concat_string(size_t size, char* out, size_t a_size, const char* a, size_t b_size,
                             const char* b) {
  for (size_t i = 0; i < size; ++i) {
    out[i] = (char)(i < a_size ? a[i] : i - a_size < b_size ? b[i - a_size] : ' ');
  }
}
