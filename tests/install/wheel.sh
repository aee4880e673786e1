# Builds a wheel, and installs it in the environment that the Python tests use.
source "$(dirname "$0")/common.sh"
reuse_objects
new_environment "$environment"

git clone -q "$repository" checkout
(cd checkout && pip wheel --no-deps --wheel-dir ../dist .)
rm -rf checkout

wheel=$(echo dist/midbf-"$MIDBF_VERSION"-py3-none-*.whl)
cp "$wheel" "$environment"
pip install -q "$wheel[examples]" greenlet pylops pytest tree-sitter tree-sitter-julia
python -m zipfile --list "$wheel" >contents
grep -q midbf/py.typed contents || fail "the wheel is not marked as typed"
[[ $(grep -c '\.so' contents) == 1 ]] || fail "the wheel must hold the library once"
python "$examples/minimal.py"
