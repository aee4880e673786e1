# usage: cmake.sh find_package|fetch_content
source "$(dirname "$0")/common.sh"
reuse_objects
cp "$MIDBF_SOURCE/tests/install/$1/CMakeLists.txt" "$examples"/minimal.{c,f90} .

case $1 in
  find_package) cmake -B build -DCMAKE_PREFIX_PATH="$prefix" ;;
  fetch_content) cmake -B build -DMIDBF_URL="file://$repository" ;;
esac
cmake --build build -j 1 --target minimal minimal_fortran
build/minimal
build/minimal_fortran
