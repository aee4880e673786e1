# Builds the examples against the installed library, by both routes in docs/mpi.md, and runs them.
# usage: install.sh MPIEXEC...
source "$(dirname "$0")/../install/common.sh"
use_prefix
cp "$examples"/mpi/fio1d.{c,f90} .

library=$prefix/$MIDBF_LIBDIR/libmidbf
[[ $(readelf -d "$library.so") != *libmpi* ]] || fail "libmidbf.so needs MPI"
diff <(nm -D --defined-only --format=just-symbols "${library}_mpi.so" | sort) \
     <(grep -oP 'midbf_mpi_\w+(?=\()' "$prefix/include/midbf_mpi.h" | sort) ||
  fail "libmidbf_mpi.so does not export exactly the functions of its header"

mpicc fio1d.c $(pkg-config --cflags --libs midbf-mpi) -lm
"$@" ./a.out 512
mpifort $(pkg-config --variable=fortran_source midbf) \
        $(pkg-config --variable=fortran_source midbf-mpi) fio1d.f90 $(pkg-config --libs midbf-mpi)
"$@" ./a.out

cat > CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C)
find_package(midbf REQUIRED COMPONENTS mpi)
add_executable(fio1d fio1d.c)
target_link_libraries(fio1d PRIVATE midbf::mpi m)
END
cmake -B build -DCMAKE_PREFIX_PATH="$prefix"
cmake --build build
"$@" build/fio1d 512
