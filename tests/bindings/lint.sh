#!/usr/bin/env bash
# The linters for all Python in the repository, and for the Rust and Fortran bindings.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
work=$root/build/lint
mkdir -p "$work"

[[ -x $work/python/bin/pip ]] || python3 -m venv "$work/python"
"$work/python/bin/pip" install -q --no-compile --disable-pip-version-check \
  'ruff==0.17.*' 'mypy==2.5.*' 'numpy==2.4.*'
"$work/python/bin/ruff" check --quiet
"$work/python/bin/ruff" format --quiet --diff --exclude '*.md'
"$work/python/bin/mypy" --no-error-summary

rustfmt --check --edition 2021 --config-path capi/rust \
  capi/rust/{build.rs,src/lib.rs,tests/api/main.rs} docs/examples/minimal.rs
# Clippy links nothing, so any midbf.pc of this version serves the crate's build script.
version=$(sed -n 's/.*"midbf >= \(.*\)".*/\1/p' capi/rust/build.rs)
printf 'libdir=.\nName: midbf\nDescription:\nVersion: %s\n' "$version" >"$work/midbf.pc"
PKG_CONFIG_PATH=$work cargo clippy --quiet --offline --all-targets \
  --manifest-path capi/rust/Cargo.toml --target-dir "$work/rust" -- -D warnings

cd "$work"
fortran() { gfortran -c -std=f2018 -pedantic -Wall -Wextra -Werror -ffree-line-length-100 "$@"; }
fortran "$root"/{capi/fortran/midbf,capi/mpi/midbf_mpi,docs/examples/minimal}.f90
# Most callbacks of the tests need no context.
fortran -fopenmp -Wno-unused-dummy-argument "$root"/tests/bindings/fortran/{problem,tests,data}.f90
