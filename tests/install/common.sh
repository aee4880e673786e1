# Sourced by every script. It leaves the shell in an empty folder outside the source tree.
set -euo pipefail

examples=$MIDBF_SOURCE/docs/examples
work=$MIDBF_BUILD/installed
prefix=$work/prefix
repository=$work/repository
environment=$work/environment

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir -p "$work"
unset PYTHONPATH
# Tests run side by side, and spinning threads would take each other's cores.
export OMP_WAIT_POLICY=passive

fail() {
  echo "$*" >&2
  exit 1
}

use_prefix() {
  export PKG_CONFIG_PATH=$prefix/$MIDBF_LIBDIR/pkgconfig
  export LD_LIBRARY_PATH=$prefix/$MIDBF_LIBDIR
}

# For the routes that build the library themselves.
reuse_objects() {
  local python
  python=$(python3 -c 'import sys; print(sys.executable)')
  export CMAKE_CXX_COMPILER_LAUNCHER="$python;-IS;$MIDBF_SOURCE/tests/install/reuse_objects.py"
  export CMAKE_GENERATOR=Ninja
}

# Makes and enters a fresh virtual environment.
new_environment() {
  python3 -m venv --clear "$1"
  source "$1/bin/activate"
  # Most of SciPy is never imported, so compiling it would only cost time.
  export PIP_COMPILE=false PIP_DISABLE_PIP_VERSION_CHECK=1
}
