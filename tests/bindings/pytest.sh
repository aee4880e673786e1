# usage: pytest.sh FOLDER. It tests the installed wheel.
source "$(dirname "$0")/../install/common.sh"

"$environment/bin/pytest" -q --tb=short -p no:cacheprovider --basetemp=temporary \
  "$MIDBF_SOURCE/tests/bindings/$1"
