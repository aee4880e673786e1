# Installs, and then moves the prefix, so that all its consumers also test that it is relocatable.
source "$(dirname "$0")/common.sh"

rm -rf "$prefix"
cmake --install "$MIDBF_BUILD" --prefix "$scratch/first"
mv "$scratch/first" "$prefix"

library=$prefix/$MIDBF_LIBDIR/libmidbf.so
soname=libmidbf.so.${MIDBF_VERSION%%.*}
[[ $(readlink -f "$library") == *.so.$MIDBF_VERSION ]] || fail "the library has no version"
[[ $(readelf -d "$library") == *"soname: [$soname]"* ]] || fail "the soname is not $soname"
if grep -rIlF -e "$scratch" -e "$MIDBF_SOURCE/" "$prefix"; then
  fail "these files hold an absolute path"
fi
