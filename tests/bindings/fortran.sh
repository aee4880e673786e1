source "$(dirname "$0")/../install/common.sh"
use_prefix
cp "$MIDBF_SOURCE"/tests/bindings/fortran/*.f90 .

gfortran -O1 -g -fcheck=bounds,mem,pointer -fopenmp $(pkg-config --variable=fortran_source midbf) \
  problem.f90 tests.f90 $(pkg-config --libs midbf)
./a.out
[[ $(readelf -lW a.out | grep GNU_STACK) != *RWE* ]] || fail "the program needs an executable stack"

if ./a.out without_stat 2>message; then fail "an error without stat did not stop the program"; fi
grep 'the tolerance is 2' message
