#!/usr/bin/env bash
# usage: exports.sh LIBRARY HEADER MAJOR_VERSION OBJECT...
# The library exports what its header declares and no more, and takes no BLAS from the host. Its own
# objects, unlike the OpenBLAS beside them, have no way to print or to exit.
set -euo pipefail
library=$1 header=$2 major=$3
fail() { echo "$library: $*" >&2; exit 1; }

code=$(tr '\n' ' ' <"$header" | sed -E 's:/\*([^*]|\*+[^*/])*\*+/::g')  # without comments
dynamic=$(LC_ALL=C readelf -d "$library")
exports=$(nm -D --defined-only --format=just-symbols "$library" | sort)
# See base/error.hpp.
[[ $dynamic != *'[libc++.so'* ]] || exports=$(grep -vx '_ZT[IS]N5midbf5ErrorE' <<<"$exports")
diff <(grep -oE '\bmidbf_[a-z_0-9]+\(' <<<"$code" | tr -d '(' | sort -u) - <<<"$exports" ||
  fail "its exports (>) are not its header's functions (<)"

soname=lib$(basename "$header" .h).so.$major
grep -qF "soname: [$soname]" <<<"$dynamic" || fail "its SONAME is not $soname"
grep -q NODELETE <<<"$dynamic" || fail "it could be unloaded under OpenMP's threads"

if nm -D --undefined-only "$library" | grep -iE 'blas|lapack|gfortran|getenv| [a-z0-9]+_$'; then
  fail "the host could supply the symbols above"
fi

forbidden='(__)?v?f?printf(_chk)?|f?puts|putchar|perror|stdout|stderr|_ZSt4c(out|err|log)'
forbidden+='|_?exit|abort|getenv|setenv|signal|sigaction|setlocale'
used=$(nm --undefined-only --format=just-symbols "${@:4}")
if grep -xE "$forbidden" <<<"$used"; then
  fail "it must not print, exit or depend on the environment, but uses the symbols above"
fi
