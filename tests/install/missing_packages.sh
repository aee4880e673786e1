# Without a compiler or a library, the build that pip starts names the command that installs it.
source "$(dirname "$0")/common.sh"

expect() {
  if cmake -S "$MIDBF_SOURCE" -B build -G Ninja -DSKBUILD=2 >log 2>&1; then fail "nothing is missing"; fi
  grep -x " *apt-get install $1" log || fail "$(cat log)"
  rm -rf build
}

CXX=no-such-compiler expect g++
for module in libxxhash openblas; do
  cp "$(pkg-config --variable=pcfiledir $module)/$module.pc" .
done
PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR=$PWD expect "libhwy-dev libqhull-dev"
