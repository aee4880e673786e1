/* For the wheel. glibc 2.35 gave hypot a new symbol version, which would shut out RHEL 9. cabs has
   kept its version, and calls the same code. */
#include <complex.h>

__attribute__((visibility("hidden"))) double hypot(double x, double y) {
  return cabs(__builtin_complex(x, y));
}
