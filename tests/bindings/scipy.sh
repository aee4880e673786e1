# usage: scipy.sh oldest|newest. Tests the wheel with the SciPy at that end of the allowed range.
source "$(dirname "$0")/../install/common.sh"

# The latest Python 3.$1 to 3.$2 on the PATH or under pyenv that can make an environment.
find_python() {
  local minor python
  for minor in $(seq "$2" -1 "$1"); do
    for python in $(type -ap "python3.$minor" python3) \
      "${PYENV_ROOT:-${HOME:-}/.pyenv}/versions/3.$minor".*/bin/python3; do
      "$python" -c "import sys; assert sys.version_info[1::2] == ($minor, 'final'); import ensurepip" \
        2>/dev/null && echo "$python" && return
    done
  done
  return 1
}

skip() {
  echo "SKIPPED: $1. bindings.python ran these tests with the newest SciPy that python3 installs."
  exit 77
}

if [[ $1 == oldest ]]; then
  python=$(find_python 11 11) || skip "the oldest SciPy needs Python 3.11, and none was found"
  packages=$(sed -n 's/^dependencies = //p' "$MIDBF_SOURCE/pyproject.toml" | tr -d '[]",' | sed 's/>=/==/g')
else
  python=$(find_python 12 20) || skip "the newest SciPy needs Python 3.12 or later, and none was found"
  packages="numpy scipy"
fi

# The environment is kept, so that only the first run installs SciPy.
own=$work/scipy-$1-$("$python" -c 'import platform; print(platform.python_version())')
[[ -x $own/bin/pip ]] || "$python" -m venv "$own"
install=("$own/bin/pip" install -q --no-compile --disable-pip-version-check --only-binary :all:)
"${install[@]}" --upgrade $packages pytest
"${install[@]}" --force-reinstall --no-deps "$environment"/midbf-*.whl

"$own/bin/python" -c 'import numpy, scipy; print("NumPy", numpy.__version__, "SciPy", scipy.__version__)'
"$own/bin/pytest" -q --tb=short -p no:cacheprovider --basetemp=temporary \
  "$MIDBF_SOURCE"/tests/bindings/python/test_{scipy,inputs,check}.py
