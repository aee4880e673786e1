#!/usr/bin/env bash
# A folder of src/ includes only those before it, and each dependency belongs to one folder.
set -euo pipefail
cd "$(dirname "$0")/../../src"
order=(base simd linalg geometry geometry/lattices kernel operator
       recovery/access recovery/lowrank recovery/unwrap recovery/factor recovery
       butterfly/form butterfly/apply butterfly/bases butterfly/layout butterfly/build
       partition pipeline io distributed)
declare -A owner=(['omp\.h']=base [hwy/]=simd ['cblas|lapack']=linalg [libqhull]=geometry
                  [xxh]=io ['mpi\.h']=distributed)

faults() {
  local folder allowed='' dependency
  for folder in $(find . -name '*.?pp' -printf '%h\n' | sort -u); do
    [[ " ${order[*]} " == *" ${folder#./} "* ]] || echo "$folder has no place in the order"
  done
  for folder in "${order[@]}"; do
    allowed+=${allowed:+|}$folder
    [[ -d $folder ]] || continue
    grep -nP "^\s*#\s*include \"(?!($allowed)/[^/]+\")" "$folder"/*.?pp || true
  done
  grep -rnE '^\s*#\s*include "recovery/' butterfly || true
  for dependency in "${!owner[@]}"; do
    grep -rnE --exclude-dir="${owner[$dependency]}" "^\s*#\s*include <($dependency)" . || true
  done
}

! faults | grep .
