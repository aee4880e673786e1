#!/usr/bin/env bash
# Builds and tests what this machine's usual build does not: `arm`, `libc++`, or by default both.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/ports/packages.sh
work=$PWD/build/ports

# configure SOURCE BUILD [ARGUMENT...]
configure() {
  cmake -S "$1" -B "$2" -G Ninja --log-level=WARNING --no-warn-unused-cli \
    -DCMAKE_BUILD_TYPE=Release -DMIDBF_WERROR=ON -DCMAKE_Fortran_COMPILER=NOTFOUND "${@:3}" >/dev/null
}

run_tests() { ctest --test-dir "$1" -j "$(nproc)" --output-on-failure --no-tests=error "${@:2}"; }

# NEON under qemu: every SIMD kernel, files that x86-64 saved, and one problem from end to end.
arm() {
  local triple=aarch64-linux-gnu root=$work/arm64-root build=$work/arm
  local libraries=$root/usr/lib/$triple
  need cmake ninja-build pkg-config g++-$triple qemu-user
  unpack arm64 "$root" libopenblas-pthread-dev liblapacke-dev libqhull-dev libhwy-dev \
    libxxhash-dev libgtest-dev

  local paths=$libraries:$libraries/openblas-pthread
  local qemu=(qemu-aarch64 -L /usr/$triple -E "LD_LIBRARY_PATH=$paths")
  local link="-Wl,-rpath-link,$paths"
  PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=${paths//://pkgconfig:}/pkgconfig \
    configure . "$build" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=$triple-gcc -DCMAKE_CXX_COMPILER=$triple-g++ \
    -DCMAKE_FIND_ROOT_PATH="$root" -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON \
    -DCMAKE_CXX_FLAGS=-Wno-psabi -DCMAKE_EXE_LINKER_FLAGS="$link" \
    -DCMAKE_CROSSCOMPILING_EMULATOR="$(IFS=';' && echo "${qemu[*]}")"
  cmake --build "$build" --target core_tests saved_tests radon2d

  run_tests "$build" -R '^Simd/'
  run_tests "$build" -R '^Saved.*MatchesDirectSummation'
  "${qemu[@]}" "$build/docs/examples/radon2d" 64 | tee "$build/radon2d.log"
  grep -q NEON "$build/radon2d.log" || { echo "The example did not run on NEON." >&2; exit 1; }
}

# As near to macOS as Linux comes: its compiler, its C++ library and its integer types.
libcxx() {
  need cmake ninja-build pkg-config clang libomp-dev libopenblas-dev liblapacke-dev libqhull-dev \
    libhwy-dev libxxhash-dev googletest
  # The algorithms of std::ranges are complete from version 16, which Clang 14 can use.
  local version
  version=$(clang -dumpversion | cut -d. -f1)
  ((version >= 16)) || version=16
  local root=$work/libc++-root build=$work/libc++ gtest=$work/gtest
  local llvm=$root/usr/lib/llvm-$version
  unpack "$(dpkg --print-architecture)" "$root" "libc++-$version-dev" "libc++abi-$version-dev"

  local compile="-nostdinc++ -isystem $llvm/include/c++/v1 -include $PWD/tests/ports/long_long.h"
  local link="-stdlib=libc++ -L$llvm/lib -Wl,-rpath,$llvm/lib -Wno-unused-command-line-argument"
  local toolchain=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++
    -DCMAKE_CXX_FLAGS="$compile" -DCMAKE_{EXE,SHARED}_LINKER_FLAGS="$link")
  # The installed GoogleTest is built for libstdc++.
  configure /usr/src/googletest "$gtest" "${toolchain[@]}" -DCMAKE_BUILD_TYPE=None \
    -DBUILD_GMOCK=OFF -DCMAKE_INSTALL_PREFIX="$gtest/prefix" -DCMAKE_INSTALL_MESSAGE=NEVER
  cmake --build "$gtest" --target install
  configure . "$build" "${toolchain[@]}" -DCMAKE_PREFIX_PATH="$gtest/prefix"
  cmake --build "$build"
  run_tests "$build"
}

(($#)) || set -- arm libc++
for port in "$@"; do
  case $port in
    arm) arm ;;
    libc++) libcxx ;;
    *) echo "usage: $0 [arm] [libc++]" >&2; exit 2 ;;
  esac
done
