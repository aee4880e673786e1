source "$(dirname "$0")/common.sh"
command -v dpkg-shlibdeps >/dev/null || exit 77

cpack --config "$MIDBF_BUILD/CPackConfig.cmake" -B .
package=$(echo libmidbf_"$MIDBF_VERSION"_*.deb)
depends=$(dpkg-deb --field "$package" Depends)
echo "Depends: $depends"
for name in libqhull-r libhwy libxxhash libstdc++; do
  [[ $depends == *"$name"* ]] || fail "the package does not depend on $name"
done
[[ $depends =~ libg?omp ]] || fail "the package does not depend on OpenMP"
[[ ! $depends =~ mpi|-dev|blas|lapack|fortran ]] || fail "the package depends on more than it needs"

dpkg-deb --raw-extract "$package" root
grep -q ldconfig root/DEBIAN/* || fail "the package does not run ldconfig"
[[ -s root/usr/share/doc/libmidbf/copyright.openblas ]] || fail "OpenBLAS comes without its licence"
prefix=$scratch/root/usr
use_prefix
cc "$examples/minimal.c" $(pkg-config --cflags --libs midbf) -lm
./a.out
