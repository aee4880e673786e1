# Finds all that the library is built from, or names the packages that are missing.
set(missing)
macro(midbf_need found package)
  if(NOT ${found})
    list(APPEND missing ${package})
  endif()
endmacro()

find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)
midbf_need(OpenMP_CXX_FOUND libomp-dev)
find_package(PkgConfig)
midbf_need(PKG_CONFIG_FOUND pkg-config)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(MIDBF_HIGHWAY IMPORTED_TARGET libhwy>=1.0.3)
  pkg_check_modules(MIDBF_QHULL IMPORTED_TARGET qhull_r)
  pkg_check_modules(MIDBF_XXHASH IMPORTED_TARGET libxxhash)
  pkg_check_modules(MIDBF_OPENBLAS openblas)
endif()
midbf_need(MIDBF_HIGHWAY_FOUND libhwy-dev)
midbf_need(MIDBF_QHULL_FOUND libqhull-dev)
midbf_need(MIDBF_XXHASH_FOUND libxxhash-dev)

# Fedora marks the threaded build, whose buffers are locked, with a p.
find_library(MIDBF_OPENBLAS_ARCHIVE NAMES libopenblasp.a libopenblas.a NAMES_PER_DIR
  HINTS ${MIDBF_OPENBLAS_LIBRARY_DIRS} DOC "The static library of OpenBLAS")
midbf_need(MIDBF_OPENBLAS_FOUND libopenblas-dev)
midbf_need(MIDBF_OPENBLAS_ARCHIVE libopenblas-dev)
# Outside Debian, LAPACKE is usually a part of OpenBLAS, and has no archive of its own.
find_library(MIDBF_LAPACKE_ARCHIVE liblapacke.a HINTS ${MIDBF_OPENBLAS_LIBRARY_DIRS})
find_path(MIDBF_LAPACKE_HEADERS lapacke.h HINTS ${MIDBF_OPENBLAS_INCLUDE_DIRS})
midbf_need(MIDBF_LAPACKE_HEADERS liblapacke-dev)

if(missing)
  list(REMOVE_DUPLICATES missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "System packages are missing. On Debian or Ubuntu, run as root:\n"
    "  apt-get install ${missing}\n"
    "Elsewhere install their counterparts, with OpenBLAS as a static library.")
endif()
