# A parent project's relaxed arithmetic stays its own, however it is asked for.
source "$(dirname "$0")/common.sh"

for relaxed in -DPARENT_OPTIONS=-ffast-math -DCMAKE_CXX_FLAGS=-funsafe-math-optimizations \
  -DCMAKE_CXX_FLAGS_RELEASE=-Ofast -DPARENT_DEFINITIONS=-ffast-math; do
  cmake -S "$MIDBF_SOURCE/tests/install/fast_math" -B build -G Ninja --log-level=WARNING \
    -DMIDBF_SOURCE="$MIDBF_SOURCE" -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON -DCMAKE_BUILD_TYPE=Release \
    -DPARENT_OPTIONS= -DPARENT_DEFINITIONS= -DCMAKE_CXX_FLAGS= -DCMAKE_CXX_FLAGS_RELEASE=-O3 \
    "$relaxed"
  cmake --build build -j 1 --target as_parent as_library
  build/as_library || fail "$relaxed reached the library"
  if build/as_parent; then fail "the parent lost $relaxed"; fi
done

# What is forced on the library's own targets stops the build.
for relaxed in -ffast-math -ffinite-math-only; do
  if "$CXX" "$relaxed" -fsyntax-only "$MIDBF_SOURCE/src/base/arithmetic.cpp" 2>log; then
    fail "the library compiles with $relaxed"
  fi
  grep -q 'needs IEEE arithmetic' log
done
