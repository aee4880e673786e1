#!/usr/bin/env bash
# usage: bare_root.sh WHEEL
# Runs the README's example in a root that holds only the system's Python, the C++ runtime that
# NumPy's wheel expects, and what pip installs for the wheel.
set -euo pipefail
wheel=$(realpath "$1")
cd "$(dirname "$0")/../.."
work=$PWD/build/wheel
root=$work/root
rm -rf "$root"
mkdir -p "$work"/apt/{lists,archives}/partial "$root"/usr/{bin,sbin,lib,lib64}
ln -s usr/{bin,sbin,lib,lib64} "$root"

# Told that nothing is installed, apt fetches all that Python depends on. The packages are only
# unpacked: debootstrap would add a base system, with libraries that the wheel must bring itself.
apt=(apt-get -qq -o Dir::State::status=/dev/null -o Dir::State::lists="$work/apt/lists"
     -o Dir::Cache="$work/apt" -o Debug::NoLocking=true -o APT::Sandbox::User="$(id -un)")
rm -f "$work"/apt/archives/*.deb
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends python3 libstdc++6
for package in "$work"/apt/archives/*.deb; do
  dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root"
done
if find "$root" | grep -E '/lib(gomp|hwy|qhull|xxhash|[a-z]*blas|lapack|gfortran)[^/]*\.so'; then
  echo "The root is not bare." >&2
  exit 1
fi

version=$(readlink "$root/usr/bin/python3")
"$work/tools/bin/pip" install --quiet --disable-pip-version-check --no-compile --only-binary :all: \
  --python-version "${version#python}" --target "$root/packages" "$wheel"
sed -n '/^```python$/,/^```$/{/^```/!p}' README.md >"$root/example.py"
grep -q midbf.factorize "$root/example.py"

# OpenBLAS's settings describe the processor, which is the same inside the root.
settings=(PYTHONPATH=/packages)
for name in "${!OPENBLAS_@}"; do settings+=("$name=${!name}"); done
enter=(env -i "${settings[@]}" "$(PATH=$PATH:/usr/sbin command -v chroot)" "$root")
((EUID == 0)) || enter=(unshare --map-root-user "${enter[@]}")
"${enter[@]}" /usr/bin/python3 /example.py
echo "The README's example ran in a root with only Python."
