#!/usr/bin/env bash
# usage: baseline.sh check|record LIBRARY_FOLDER
# Compares the built libraries with the baseline beside this script, or records it anew. Additions
# pass; a removal or a change fails.
set -euo pipefail
libraries=$(realpath "$2")
cd "$(dirname "$0")"
headers=../../include

# No function's type mentions the enumerators, so abidiff does not see them.
constants() { grep -ohE 'MIDBF_[A-Z_0-9]+ = [0-9A-Fx]+' "$headers"/*.h | LC_ALL=C sort; }

describe() {
  abidw --headers-dir "$headers" --drop-private-types --exported-interfaces-only \
    --drop-undefined-syms --no-architecture --no-corpus-path --no-comp-dir-path --no-elf-needed \
    --no-show-locs --type-id-style hash "$libraries/$1.so" |
    sed -E "s|(<abi-instr .*path=')[^']*/|\1|"
}

status=0
for header in "$headers"/*.h; do
  library=lib$(basename "$header" .h)
  describe "$library" >"$libraries/$library.abi"
  if ! grep -q '<function-decl' "$libraries/$library.abi"; then
    echo "$library.so has no debug information; build it with MIDBF_BUILD_TESTS" >&2
    exit 1
  elif [[ $1 == record ]]; then
    cp "$libraries/$library.abi" .
  else
    abidiff --no-added-syms --no-default-suppression "$library.abi" "$libraries/$library.abi" || status=1
  fi
done

if [[ $1 == record ]]; then
  constants >constants.txt
elif constants | LC_ALL=C comm -23 constants.txt - | sed 's/^/removed or changed: /' | grep .; then
  status=1
fi
if ((status != 0)); then
  echo "The ABI has changed. Undo that, or raise the major version and run ./run record abi" >&2
  exit 1
fi
echo "The ABI matches its baseline."
