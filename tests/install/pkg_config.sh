source "$(dirname "$0")/common.sh"
use_prefix
cp "$examples"/{minimal.{c,cpp,f90},cancel.c} .

pkg-config --exact-version="$MIDBF_VERSION" midbf

cc minimal.c $(pkg-config --cflags --libs midbf) -lm
./a.out

cc cancel.c $(pkg-config --cflags --libs midbf)
./a.out

c++ minimal.cpp $(pkg-config --cflags --libs midbf)
./a.out

gfortran $(pkg-config --variable=fortran_source midbf) minimal.f90 $(pkg-config --libs midbf)
./a.out
