# A BLAS with the same names and 64-bit integers comes first in the host, and gets none of our calls.
source "$(dirname "$0")/common.sh"
use_prefix
other=$(cc -print-file-name=libopenblas64.so.0)
[[ -e $other ]] || exit 77

cc "$examples/minimal.c" -Wl,--no-as-needed "$other" $(pkg-config --cflags --libs midbf) -lm
./a.out 2>errors | tee output
[[ ! -s errors ]] && ! grep -q 'On entry' output || fail "BLAS has printed: $(cat errors)"
