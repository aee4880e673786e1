#!/usr/bin/env bash
# Puts a self-contained wheel in dist/. It takes the licences from Debian's or Ubuntu's packages.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build/wheel
rm -rf "$work"/{plain,repaired,unpacked} dist/midbf-*manylinux*.whl
mkdir -p dist

[[ -x $work/tools/bin/pip ]] || python3 -m venv "$work/tools"
source "$work/tools/bin/activate"
export PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet 'auditwheel>=6.4' patchelf wheel

# With the C++ runtime inside, only the version of glibc limits where the wheel runs. auditwheel
# reads that version from the symbols, and names the wheel after it.
pip wheel --no-deps --wheel-dir "$work/plain" --config-settings build-dir="$work/cmake" \
  --config-settings cmake.define.CMAKE_SHARED_LINKER_FLAGS=-static-libstdc++ .
auditwheel repair --strip --wheel-dir "$work/repaired" "$work"/plain/*.whl
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl
contents=$(echo "$work"/unpacked/*)
licences=$(echo "$contents"/*.dist-info)/licenses

# The build has added the notices of OpenBLAS and LAPACKE. The bundled libraries are named like
# libhwy-HASH.so.1.0.3.
sources="The wheel holds code of these packages of $(source /etc/os-release && echo "$PRETTY_NAME").
\`apt-get source NAME=VERSION\` fetches their sources."
packages=(libopenblas-dev liblapacke-dev)
for library in libstdc++ $(basename -a "$contents"/midbf.libs/* | sed 's/-[0-9a-f]*\.so.*//'); do
  file=$(realpath "$("${CXX:-c++}" -print-file-name="$library.so")")
  package=$(dpkg-query --search "$file" | cut -d: -f1)
  packages+=("$package")
  cp "/usr/share/doc/$package/copyright" "$licences/copyright.${library#lib}"
done
{
  echo "$sources"
  dpkg-query --show --showformat='${source:Package}=${source:Version}\n' \
    "${packages[@]/%/:$(dpkg --print-architecture)}" | sort -u
} >"$licences/SOURCES"
# Those notices cite the longer licences by their paths.
grep -ohE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' \
  "$licences"/copyright.{openblas,lapacke} "$licences"/copyright.* | sort -u |
  xargs cp --dereference --target-directory "$licences"

wheel pack --dest-dir dist "$contents"
wheel=$(echo dist/midbf-*manylinux*.whl)
bytes=$(stat --format %s "$wheel")
((bytes < 40000000)) || { echo "$wheel has $bytes bytes, above 40 MB" >&2; exit 1; }
echo "$wheel: $((bytes / 1000)) kB"
