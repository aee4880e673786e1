source "$(dirname "$0")/../install/common.sh"
use_prefix
cp "$MIDBF_SOURCE"/tests/bindings/fortran/*.f90 .

fortran() { gfortran -O1 -g -fcheck=bounds,mem,pointer -fopenmp "$@"; }
fortran -c $(pkg-config --variable=fortran_source midbf) problem.f90
for program in data tests; do
  fortran $program.f90 midbf.o problem.o $(pkg-config --libs midbf)
  ./a.out
done
[[ $(readelf -lW a.out | grep GNU_STACK) != *RWE* ]] || fail "the program needs an executable stack"

if ./a.out without_stat 2>message; then fail "an error without stat did not stop the program"; fi
grep 'the tolerance is 2' message
